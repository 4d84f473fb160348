using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.Metrics;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Primitives;

namespace Springwood.Hosting;

/// <summary>Shows an <see cref="IHostBuilder"/>, while it registers services, as the kind of builder that parts take.</summary>
/// <param name="builder">The builder.</param>
/// <param name="context">What it has made so far.</param>
/// <param name="services">Its services.</param>
/// <param name="addedSettings">
/// One of its sources of settings, which takes those that a part adds after the rest are built.
/// </param>
internal sealed class HostBuilderAdapter(
    IHostBuilder builder, HostBuilderContext context, IServiceCollection services, IConfigurationBuilder addedSettings)
    : IHostApplicationBuilder, ILoggingBuilder, IMetricsBuilder
{
    public IHostBuilder Adapted => builder;

    public IDictionary<object, object> Properties => context.Properties;

    public IConfigurationManager Configuration { get; } =
        context.Configuration as IConfigurationManager ?? new BuiltSettings(context.Configuration, addedSettings);

    public IHostEnvironment Environment => context.HostingEnvironment;

    public ILoggingBuilder Logging => this;

    public IMetricsBuilder Metrics => this;

    public IServiceCollection Services => services;

    public void ConfigureContainer<TContainerBuilder>(
        IServiceProviderFactory<TContainerBuilder> factory, Action<TContainerBuilder>? configure = null)
        where TContainerBuilder : notnull =>
        builder.UseServiceProviderFactory(factory).ConfigureContainer<TContainerBuilder>((_, made) => configure?.Invoke(made));

    private sealed class BuiltSettings(IConfiguration all, IConfigurationBuilder added) : IConfigurationManager
    {
        public IDictionary<string, object> Properties => added.Properties;

        public IList<IConfigurationSource> Sources => added.Sources;

        public string? this[string key]
        {
            get => all[key];
            set => all[key] = value;
        }

        public IConfigurationBuilder Add(IConfigurationSource source)
        {
            added.Add(source);
            return this;
        }

        public IConfigurationRoot Build() => (IConfigurationRoot)all;

        public IEnumerable<IConfigurationSection> GetChildren() => all.GetChildren();

        public IChangeToken GetReloadToken() => all.GetReloadToken();

        public IConfigurationSection GetSection(string key) => all.GetSection(key);
    }
}
