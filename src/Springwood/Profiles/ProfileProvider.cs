using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Configuration.Json;

namespace Springwood.Hosting;

/// <summary>
/// Gives the settings of one profile's file, unless a source after the host's own files has the key. It is added last and gives
/// way, since to insert a source rebuilds all others, which loses values that were set in code and fails on one that reads a
/// stream.
/// </summary>
internal sealed class ProfileProvider(ProfileSource source) : JsonConfigurationProvider(source)
{
    // One of the others may be a chain that leads back to a profile.
    [ThreadStatic]
    private static bool s_isAskingOthers;

    public override bool TryGet(string key, out string? value) =>
        base.TryGet(key, out value) && !s_isAskingOthers && !IsOverridden(key);

    private bool IsOverridden(string key)
    {
        s_isAskingOthers = true;
        try
        {
            return source.All.Providers.Reverse().TakeWhile(other => (other as FileConfigurationProvider)?.Source != source.After)
                .Any(other => other.TryGet(key, out _));
        }
        finally
        {
            s_isAskingOthers = false;
        }
    }
}

/// <summary>The file of one profile.</summary>
/// <param name="all">All settings.</param>
/// <param name="after">The last source that it wins over.</param>
internal sealed class ProfileSource(IConfigurationRoot all, FileConfigurationSource after) : JsonConfigurationSource
{
    public IConfigurationRoot All => all;

    public FileConfigurationSource After => after;

    public override IConfigurationProvider Build(IConfigurationBuilder builder)
    {
        EnsureDefaults(builder);
        return new ProfileProvider(this);
    }
}
