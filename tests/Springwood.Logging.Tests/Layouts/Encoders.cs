using System.Xml.Linq;
using Springwood.Logging.Configuration;

namespace Springwood.Logging.Tests.Layouts;

/// <summary>Makes an encoder from its class and the XML of its settings.</summary>
internal static class Encoders
{
    public static LogEncoder Create(string name, string settings = "")
    {
        var (encoder, messages) = Bind(name, settings);
        Assert.DoesNotContain(messages, message => message.Level != StatusLevel.Note);
        return encoder;
    }

    public static (LogEncoder Encoder, IReadOnlyList<StatusMessage> Messages) Bind(string name, string settings)
    {
        var binding = new Binding(new ConfigReport(), LogPlugins.Registry);
        var node = ToNode(XElement.Parse($"<encoder class='{name}'>{settings}</encoder>"));
        var encoder = binding.Create<LogEncoder>(node, "encoder", Render.Utc, null);
        binding.Finish();
        return (encoder, binding.Report.Messages);
    }

    private static ConfigNode ToNode(XElement element) => new(element.Name.LocalName, new ConfigPlace("test"))
    {
        Class = element.Attribute("class")?.Value,
        Text = element.HasElements ? null : element.Value,
        Children = [.. element.Elements().Select(ToNode)],
    };
}
