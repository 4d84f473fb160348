using System.Reflection;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Hosting;
using Springwood.Hosting;

namespace Springwood;

/// <summary>Adds Springwood to a host.</summary>
public static class SpringwoodHostExtensions
{
    /// <summary>
    /// Gives the host's loggers context and the log engine, sends static loggers to it, registers the application's components,
    /// and sets up each Springwood package that it references. A second call adds nothing twice.
    /// </summary>
    /// <param name="builder">Any host's builder.</param>
    /// <param name="logging">Appenders and levels in C#, which add to those of a file and of the settings.</param>
    public static TBuilder AddSpringwood<TBuilder>(this TBuilder builder, Action<LogBuilder>? logging = null)
        where TBuilder : IHostApplicationBuilder
    {
        ArgumentNullException.ThrowIfNull(builder);
        Add(builder, logging, BuildWatcher.Watch);
        return builder;
    }

    /// <summary>
    /// Does all that <see cref="AddSpringwood"/> does, for a builder of callbacks, with or without a <c>Startup</c> class.
    /// </summary>
    /// <param name="builder">The builder from <c>Host.CreateDefaultBuilder</c>, or any other.</param>
    /// <param name="logging">Appenders and levels in C#, which add to those of a file and of the settings.</param>
    public static IHostBuilder UseSpringwood(this IHostBuilder builder, Action<LogBuilder>? logging = null)
    {
        ArgumentNullException.ThrowIfNull(builder);

        // Now, since the build is announced before any callback runs.
        var watched = BuildWatcher.Watch();
        var addedSettings = new ConfigurationManager();
        builder.ConfigureAppConfiguration((_, settings) =>
        {
            if (settings is not IConfigurationManager)
            {
                // The folder that relative paths start from is among these.
                foreach (var property in settings.Properties)
                {
                    ((IConfigurationBuilder)addedSettings).Properties.Add(property);
                }

                settings.AddConfiguration(addedSettings, shouldDisposeConfiguration: true);
            }
        });
        return builder.ConfigureServices((context, services) =>
            Add(new HostBuilderAdapter(builder, context, services, addedSettings), logging, () => watched));
    }

    // Under a test runner the entry assembly is the runner's.
    internal static Assembly? FindApplication(string name)
    {
        var entry = Assembly.GetEntryAssembly();
        try
        {
            return string.IsNullOrEmpty(name) || entry?.GetName().Name == name ? entry : Assembly.Load(new AssemblyName(name));
        }
        catch (Exception exception) when (exception is IOException or BadImageFormatException or ArgumentException)
        {
            return entry;
        }
    }

    private static void Add(IHostApplicationBuilder builder, Action<LogBuilder>? logging, Func<WatchedBuilder> watch)
    {
        var setup = HostSetup.Find(builder.Services)
            ?? HostSetup.Add(builder, FindApplication(builder.Environment.ApplicationName), watch());
        if (setup.IsFinished && logging is not null)
        {
            throw new InvalidOperationException(
                "The host has been built, so these appenders and levels would have no effect. Add them before Build().");
        }

        logging?.Invoke(setup.Logging.Code);
    }
}
