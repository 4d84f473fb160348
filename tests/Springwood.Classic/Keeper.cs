using System.ComponentModel.DataAnnotations;

namespace Classic;

public sealed class NoSuchDogException() : Exception("There is no such dog.");

public interface IFood
{
    string Name { get; }
}

[Component]
public sealed class Kibble : IFood
{
    public string Name => "kibble";
}

/// <summary>Is registered by the Startup class, and is no component.</summary>
[Log]
public sealed partial class Pantry
{
    [Scheduled(FixedDelay = "1h")]
    private static void Count() => Log.Info($"Counted the pantry");
}

/// <summary>The work behind every kind of call.</summary>
[Component(Lifetime = ServiceLifetime.Scoped), Log]
public sealed partial class Keeper(IFood food)
{
    [Logged(Level = LogLevel.Trace)]
    public string Do(string what)
    {
        Log.Debug($"About to {what}");
        Log.Info($"Doing {what}");
        return what switch
        {
            "crash" => throw new IOException("The gate is stuck."),
            "miss" => throw new NoSuchDogException(),
            "unlock" => Unlock(),
            "rename" => Rename(""),
            "tenant" => $"{Mdc.Get("tenant")}",
            _ => food.Name,
        };
    }

    [Authorized(Roles = "keeper")]
    private static string Unlock() => "open";

    [Validated]
    private static string Rename([Required] string name) => name;
}
