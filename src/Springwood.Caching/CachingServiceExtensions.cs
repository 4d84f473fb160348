using System.Text.Json.Serialization.Metadata;
using Microsoft.Extensions.DependencyInjection;

namespace Springwood.Caching;

/// <summary>What a trimmed application registers for its cached results.</summary>
public static class CachingServiceExtensions
{
    /// <summary>Adds JSON metadata for results, which trimming and Native AOT need. Call it once for each context.</summary>
    /// <param name="services">The services.</param>
    /// <param name="metadata">A <c>JsonSerializerContext</c> that has the results' types.</param>
    public static IServiceCollection AddCacheSerialization(this IServiceCollection services, IJsonTypeInfoResolver metadata)
    {
        ArgumentNullException.ThrowIfNull(metadata);
        return services.AddSingleton(new ResultMetadata(metadata));
    }
}
