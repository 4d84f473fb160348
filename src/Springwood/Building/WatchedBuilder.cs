namespace Springwood.Hosting;

/// <summary>A builder whose build is awaited. An <c>IHostBuilder</c> has no set-up until its build has begun.</summary>
internal sealed class WatchedBuilder
{
    public HostSetup? Setup { get; set; }
}
