using System.Diagnostics;

namespace Springwood.Bench.Aspects;

/// <summary>A rebuild after an edit, with a warm compiler, of the same methods with and without an aspect.</summary>
internal static class BuildCases
{
    public static Case[] All() =>
    [
        .. ((int[])[100, 1000]).Select(methods => new Case(
            $"methods{methods}",
            [new($"{methods:#,0} methods, ms", "ms")],
            [new("Not advised", () => Build(methods, "")) { IsFloor = true },
                new(Contender.Ours, () => Build(methods, "[Springwood.Timed]"))])),
    ];

    private static Sample Build(int methods, string aspect)
    {
        string source = Path.Combine(Machine.Repository, "src");
        File.WriteAllText("Built.csproj", $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <TargetFramework>net10.0</TargetFramework>
                <SpringwoodWeaver>{source}/Springwood.Weaver/bin/Release/net10.0/Springwood.Weaver.dll</SpringwoodWeaver>
              </PropertyGroup>
              <ItemGroup>
                <Reference Include="{typeof(Mdc).Assembly.Location};{typeof(Advice).Assembly.Location}" Private="false" />
                <Analyzer Include="{source}/Springwood.Generators/bin/Release/netstandard2.0/Springwood.Generators.dll" />
              </ItemGroup>
              <Import Project="{source}/Springwood.Aspects/build/Springwood.Aspects.targets" />
            </Project>
            """);
        double[] times = [.. Enumerable.Range(0, 3).Select(round =>
        {
            File.WriteAllLines("Services.cs",
                Enumerable.Range(0, methods).Chunk(10).Select(chunk => $"public class Service{chunk[0]} {{\n"
                    + string.Concat(chunk.Select(
                        i => $"{aspect} public int Method{i}(int id, string name) => id + name.Length + {round};\n")) + "}"));
            long start = Stopwatch.GetTimestamp();
            Dotnet.Run(".", round == 0 ? ["build"] : ["build", "--no-restore"]);
            return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
        })];
        return new() { ["ms"] = times[1..].Min() };
    }
}
