namespace Springwood.Components;

/// <summary>What conditions, sources and hooks may look at before the container is built.</summary>
public sealed class ComponentEnvironment
{
    internal const string Section = "Springwood:Components";

    internal ComponentEnvironment(IConfiguration configuration, string? environment, IEnumerable<string> profiles)
    {
        Configuration = configuration;
        var active = Named(configuration, profiles).DefaultIfEmpty("default").ToHashSet(StringComparer.OrdinalIgnoreCase);
        if (environment is not null)
        {
            active.Add(environment);
        }

        Profiles = active;
    }

    /// <summary>The application's settings.</summary>
    public IConfiguration Configuration { get; }

    /// <summary>
    /// The host's environment and the profiles in <c>Springwood:Profiles</c>; with none of the latter, <c>default</c>.
    /// </summary>
    public IReadOnlySet<string> Profiles { get; }

    /// <summary>The profiles that the code and the settings name, in their order.</summary>
    internal static IEnumerable<string> Named(IConfiguration configuration, IEnumerable<string> profiles)
    {
        var listed = ValuesOf(configuration.GetSection("Springwood:Profiles"));
        string? ofSpring = configuration["spring.profiles.active"] ?? configuration["spring:profiles:active"]
            ?? Environment.GetEnvironmentVariable("SPRING_PROFILES_ACTIVE");
        string?[] lists = [.. profiles, .. listed, ofSpring];
        return lists.SelectMany(
            list => list?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) ?? []);
    }

    // Children come in the order of their keys.
    private static IEnumerable<string?> ValuesOf(IConfigurationSection section) =>
        [section.Value, .. section.GetChildren().SelectMany(ValuesOf)];
}
