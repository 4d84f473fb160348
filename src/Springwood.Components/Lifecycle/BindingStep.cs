namespace Springwood.Components;

/// <summary>The step in which Springwood itself makes an instance.</summary>
internal sealed class BindingStep(Binding binding, IServiceProvider scope)
    : Step(binding, binding.Type, scope, binding.Context.Services, binding.MostRepeats)
{
    private List<Instance>? _given;

    /// <summary>The object, once it is constructed.</summary>
    public Instance? Made { get; set; }

    /// <summary>Notes what a factory was given, since it may return that.</summary>
    public static void NoteGiven(Instance instance)
    {
        if (Top is BindingStep { IsInFactory: true } step)
        {
            (step._given ??= []).Add(instance);
        }
    }

    public Instance? FindGiven(object product) => _given?.Find(instance => instance.Holds(product));
}
