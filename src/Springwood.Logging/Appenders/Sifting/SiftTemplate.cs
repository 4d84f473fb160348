namespace Springwood.Logging.Appenders;

/// <summary>The appender inside <c>sift</c>, from which one is made for each value.</summary>
internal sealed class SiftTemplate
{
    private readonly ConfigNode _node;
    private readonly Binding _binding;
    private readonly LayoutEnvironment _layouts;

    private SiftTemplate(ConfigNode node, PluginSettings owner, AppenderRunner sample)
    {
        _node = node;
        _binding = owner.Binding;
        _layouts = owner.Layouts;
        Sample = sample;
    }

    /// <summary>
    /// An appender that is never started, with a mark in place of the value. Making it has checked the template.
    /// </summary>
    public AppenderRunner Sample { get; }

    /// <summary>Null if it has an error, or must wait for the container.</summary>
    public static SiftTemplate? Read(PluginSettings settings)
    {
        var sift = settings.Section("sift");
        var nodes = sift?.FindAll("appender") ?? [];
        if (nodes is not [var node] || node.Instance is not null || node.Child("sift") is not null)
        {
            settings.Error(
                "sift", $"{settings.Title} needs a \"sift\" with one appender in it, named by its class and not itself sifting.");
            return null;
        }

        var sample = AppenderSet.Make(node, settings.Node.TextOf("name") ?? "", settings.Binding, settings.Layouts);
        settings.MissingPackage = sample?.MissingPackage;
        settings.Layouts.Uses?.Note("sift", sample?.Signature?.Uses);
        if (sample?.Facts.Paths.FirstOrDefault(path => !ConfigNode.IsSifted(path)) is { } shared)
        {
            settings.Warn("sift", $"all values of {settings.Title} write to \"{shared}\". Put the key in the name, as ${{key}}.");
        }

        return sample is null ? null : new SiftTemplate(node, settings, sample);
    }

    /// <exception cref="LogConfigurationException">The value makes a setting wrong.</exception>
    public AppenderRunner Make(string text, string name)
    {
        var binding = new Binding(new ConfigReport(), _binding.Plugins)
        {
            Time = _binding.Time,
            Services = _binding.Services,
            Appenders = _binding.Appenders,
        };
        var node = _node.MapText(setting => setting.Replace(ConfigNode.SiftedValue, text, StringComparison.Ordinal));
        var appender = AppenderSet.Make(node, name, binding, _layouts);
        if (appender?.Children.Except(Sample.Children).Any() == true)
        {
            binding.Report.Error(node.Place, "an <appender-ref> cannot depend on the sifted value.");
        }

        return appender is not null && binding.Report.Errors == 0
            ? appender
            : throw new LogConfigurationException(binding.Report.Messages);
    }
}
