using System.Reflection;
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
        var setup = HostSetup.Find(builder.Services)
            ?? HostSetup.Add(builder, FindApplication(builder.Environment.ApplicationName));
        if (setup.IsFinished && logging is not null)
        {
            throw new InvalidOperationException(
                "The host has been built, so these appenders and levels would have no effect. Add them before Build().");
        }

        logging?.Invoke(setup.Logging.Code);
        return builder;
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
}
