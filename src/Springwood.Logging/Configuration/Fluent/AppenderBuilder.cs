using static Springwood.LogBuilder;

namespace Springwood;

/// <summary>One appender of a <see cref="LogBuilder"/>. Its methods are in <see cref="AppenderBuilderExtensions"/>.</summary>
public class AppenderBuilder
{
    private readonly ConfigNode _node;

    internal AppenderBuilder(string name, string? className, object? instance = null) =>
        (Name, ClassName, _node) = (name, className, Node("appender") with { Instance = instance });

    internal string Name { get; set; }

    internal string? ClassName { get; set; }

    internal List<ConfigNode> Settings { get; } = [];

    /// <summary>The settings of an asynchronous appender in front of this one.</summary>
    internal ConfigNode[]? Async { get; set; }

    /// <summary>The discriminator of a sifting appender around this one.</summary>
    internal ConfigNode? Discriminator { get; set; }

    internal IEnumerable<ConfigNode> ToNodes()
    {
        var name = Node("name", Async is null ? Name : Name + "-output");
        var node = _node with { Class = ClassName, Children = [name, .. Settings] };
        if (Discriminator is not null)
        {
            var sift = Node("sift") with { Children = [node] };
            node = Node("appender") with { Class = "SiftingAppender", Children = [name, Discriminator, sift] };
        }

        ConfigNode[] queue = [Node("name", Name), Node("appender-ref", name.Text), .. Async ?? []];
        return Async is null ? [node] : [node, Node("appender") with { Class = "AsyncAppender", Children = queue }];
    }
}
