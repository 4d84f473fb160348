using System.Runtime.CompilerServices;

namespace Springwood.Components;

/// <summary>The members of a class in which the generator saw one of Springwood's attributes. No other class is read.</summary>
internal readonly struct MarkedMembers
{
    private static readonly ConditionalWeakTable<Type, ComponentMember[]> Known = [];

    private MarkedMembers(ComponentMember[] all) => All = all;

    public ComponentMember[] All { get; }

    public IEnumerable<ComponentMember> Injected =>
        All.Where(member => member.Has<InjectAttribute>() || member.Has<InjectionAttribute>());

    public IEnumerable<ComponentMember> Factories => All.Where(member => member.Has<FactoryAttribute>());

    /// <summary>A base class's first.</summary>
    public ComponentMember[] Starters => Array.FindAll(All, member => member.Has<PostConstructAttribute>());

    /// <summary>A derived class's first.</summary>
    public ComponentMember[] Stoppers => All.Length == 0
        ? []
        : [.. All.Where(member => member.Has<PreDestroyAttribute>())
            .GroupBy(member => member.Info.DeclaringType).Reverse().SelectMany(ofOneClass => ofOneClass)];

    /// <summary>The methods that events, schedules or messages call, so that it has work though nothing asks for it.</summary>
    public IEnumerable<ComponentMember> EntryPoints => All.Where(member => member.Attributes.Any(a => a is IEntryPointAttribute));

    public static MarkedMembers Of(Type type) =>
        new(Known.GetOrAdd(type, static each => ComponentCatalog.IsMarked(each) ? ClassModel.Of(each).Members : []));
}
