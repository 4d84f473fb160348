namespace Springwood.Logging;

/// <summary>
/// The classes that a configuration can name. The generator registers each appender, encoder, layout, filter and converter of
/// an application; call <see cref="Register"/> yourself only for a factory of your own.
/// </summary>
public static class LogPlugins
{
    internal static PluginRegistry Registry { get; } = BuiltInPlugins.NewRegistry();

    /// <summary>
    /// Makes a class available to configurations, under its full name and, where that is unambiguous, its last part.
    /// </summary>
    /// <typeparam name="T">Its kind, such as <see cref="LogEncoder"/>.</typeparam>
    /// <param name="className">Its full name.</param>
    /// <param name="create">Makes one from its settings. It must open nothing, since a check of the configuration calls it
    /// too.</param>
    /// <param name="needsServices">Whether it asks for services, and so must wait for the container.</param>
    public static void Register<T>(string className, Func<PluginSettings, T> create, bool needsServices = false)
        where T : class => Registry.Add(Describe(className, create, needsServices));

    /// <summary>
    /// Registers a class unless the name has one. A library calls this, so that the application's own choice stays.
    /// </summary>
    /// <typeparam name="T">Its kind, such as <see cref="Appender"/>.</typeparam>
    /// <param name="className">Its full name.</param>
    /// <param name="create">Makes one from its settings, and opens nothing.</param>
    public static void RegisterDefault<T>(string className, Func<PluginSettings, T> create)
        where T : class => Registry.AddIfMissing(Describe(className, create, needsServices: false));

    private static Plugin Describe<T>(string className, Func<PluginSettings, T> create, bool needsServices)
        where T : class
    {
        ArgumentException.ThrowIfNullOrEmpty(className);
        ArgumentNullException.ThrowIfNull(create);
        return new Plugin(typeof(T), className, create, needsServices);
    }
}
