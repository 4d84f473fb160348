using System.Text.Json.Serialization;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Springwood;
using Springwood.Caching;
using Springwood.Caching.Probe;
using Springwood.Resilience;

// Arguments: Redis's address, and LocalExpiration. Each line of input is a command, and gets one line in answer.
var services = new ServiceCollection();
var settings = new ConfigurationBuilder().AddInMemoryCollection(
    [new("Springwood:Caching:LocalExpiration", args[1]), new("Springwood:Caching:ServerTimeout", "30s")]);
services.AddSingleton<IConfiguration>(settings.Build());
services.AddStackExchangeRedisCache(redis => redis.Configuration = args[0]);
// <snippet caching-trimming>
services.AddCacheSerialization(ResultsJson.Default);
// </snippet>
await using var provider = services.BuildServiceProvider();
using var used = Advice.Use(provider);

while (Console.ReadLine()?.Split(' ') is [var command, var id, var text])
{
    var tag = new Tag(id);
    if (command == "rename")
    {
        Register.Rename(tag, text);
    }
    else if (command == "clear")
    {
        Register.RenameAll(id, text);
    }

    int before = Register.Loads;
    string name = command is "find" or "hold" ? (await Register.FindAsync(tag, holds: command == "hold")).Name : "done";
    Console.WriteLine($"{name} {(Register.Loads == before ? "hit" : "loaded")}");
}

namespace Springwood.Caching.Probe
{
    internal sealed record Tag(string Id);

    internal sealed record Dog(string Name, List<int> Meals);

    [JsonSerializable(typeof(Dog))]
    internal sealed partial class ResultsJson : JsonSerializerContext;

    /// <summary>Its database is the working folder, with a file for each dog.</summary>
    internal static class Register
    {
        public static int Loads { get; private set; }

        [Cacheable("dogs"), Retryable(Delay = "1ms"), ConcurrencyLimit(2)]
        public static async Task<Dog> FindAsync([CacheKey] Tag tag, bool holds)
        {
            Loads++;
            string name = await File.ReadAllTextAsync(tag.Id);
            if (holds)
            {
                Console.WriteLine("holding");
                Console.ReadLine();
            }

            return new(name, [1, 2]);
        }

        [CacheEvict("dogs")]
        public static void Rename([CacheKey] Tag tag, string name) => File.WriteAllText(tag.Id, name);

        [CacheEvict("dogs", All = true)]
        public static void RenameAll(string id, string name) => File.WriteAllText(id, name);
    }
}
