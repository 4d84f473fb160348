namespace Springwood.Components;

/// <summary>The first half of the lifecycle: construct, inject, and initialize between the post-processors.</summary>
internal static class Creation
{
    public static Instance Run(Binding binding, IServiceProvider scope, InjectionPoint? point)
    {
        var instance = new Instance(binding);
        using var step = new BindingStep(binding, scope) { Point = point };
        bool isFinished = false;
        try
        {
            if (!TrySupply(binding, instance) && Populate(binding, instance, binding.Construction.Make(scope, step), step))
            {
                foreach (var starter in instance.Lifecycle!.Starters)
                {
                    Start(instance, starter);
                }
            }

            Finish(binding, instance, scope);
            isFinished = true;
            return instance;
        }
        finally
        {
            // Not in a catch block: to throw again at each level of a deep cycle would use up the stack.
            if (!isFinished)
            {
                instance.Dispose();
            }
        }
    }

    /// <summary>A step belongs to its thread, so none is open across an await.</summary>
    public static async Task<Instance> RunAsync(Binding binding, CancellationToken cancellation)
    {
        var instance = new Instance(binding);
        var root = binding.Context.Root;
        try
        {
            if (!TrySupply(binding, instance))
            {
                object? made = InStep(step => binding.Construction.Make(root, step));
                if (binding.Plan.Source.Method is { IsAsync: true })
                {
                    made = await TypedValues.Of(binding.Type).ResultAsync(made!).ConfigureAwait(false);
                }

                if (binding.IsInCycle)
                {
                    instance.Begin(made, null, isOwned: binding.Plan.Source.Instance is null);
                    binding.Unfinished = instance;
                    await binding.Context.Startup.StartAheadOfAsync(binding, cancellation).ConfigureAwait(false);
                }

                bool isNew = InStep(step => Populate(binding, instance, made, step));
                foreach (var starter in isNew ? instance.Lifecycle!.Starters : [])
                {
                    await starter.RunAsync(instance.Target, cancellation).ConfigureAwait(false);
                }
            }

            Finish(binding, instance, root);
            return instance;
        }
        catch
        {
            await instance.DisposeAsync().ConfigureAwait(false);
            throw;
        }
        finally
        {
            binding.Unfinished = null;
        }

        T InStep<T>(Func<BindingStep, T> work)
        {
            using var step = new BindingStep(binding, root);
            return work(step);
        }
    }

    /// <summary>
    /// Injects an object that the application has made, up to its <c>[PostConstruct]</c> methods. It is never destroyed.
    /// </summary>
    public static Instance Adopt(Binding binding, object made, IServiceProvider scope)
    {
        var instance = new Instance(binding);
        using var step = new BindingStep(binding, scope);
        Populate(binding, instance, made, step);
        return instance;
    }

    /// <summary>What follows those methods. No decorator applies, since it is no registration's.</summary>
    public static void FinishAdopted(Instance instance)
    {
        RunAfterInitialization(instance);
        instance.Finish();
    }

    public static string NotEager(ComponentMember? method, Binding binding) =>
        $"{method} is asynchronous, but nothing can await it, since {binding.Label} is not an eager singleton. Make it one, "
        + "or make the method synchronous.";

    public static void Start(Instance instance, ComponentMember starter)
    {
        if (starter.IsAsync)
        {
            throw new InvalidOperationException(NotEager(starter, instance.Binding));
        }

        if (starter.Parameters.Count == 0)
        {
            starter.Invoke(instance.Target);
        }
        else
        {
            starter.Invoke(instance.Target, CancellationToken.None);
        }
    }

    private static bool TrySupply(Binding binding, Instance instance)
    {
        var lifecycle = binding.Lifecycle;
        foreach (var processor in lifecycle.Processors)
        {
            if (processor.BeforeInstantiation(lifecycle.Info) is { } supplied)
            {
                instance.Begin(supplied, lifecycle, isOwned: true);
                instance.IsSupplied = true;
                return true;
            }
        }

        return false;
    }

    /// <summary>Returns whether the object is new, and so has to be initialized.</summary>
    private static bool Populate(Binding binding, Instance instance, object? made, BindingStep step)
    {
        var source = binding.Plan.Source;
        if (made is null || made == step.Scope)
        {
            instance.Begin(made, null, isOwned: false);
            return false;
        }

        if (source.Method is not null && binding.Definition.Attributes.Find<SettingsAttribute>() is { } settings)
        {
            SettingsClass.BindProduct(made, step.Scope, settings.Section, binding.Context.WarnOnce);
        }

        if (source.IsOpaque && (step.FindGiven(made) ?? binding.Context.Singletons.Holding(made)) is { } earlier)
        {
            var service = binding.ServiceTypes[0];
            instance.Begin(earlier.Find(service, isDecorated: false) ?? made, null, isOwned: false);
            return false;
        }

        var lifecycle = binding.LifecycleOf(made.GetType());
        instance.Begin(made, lifecycle, isOwned: source.Instance is null);
        step.Made = instance;
        if (lifecycle.IsAdvised)
        {
            binding.Context.BindAdvice(made, step.Scope);
        }

        bool injects = true;
        foreach (var processor in instance.Processors)
        {
            injects &= processor.ShouldInject(made, lifecycle.Info);
        }

        foreach (var injection in injects ? lifecycle.Injections : [])
        {
            injection.Apply(made, step.Scope, step);
        }

        foreach (var processor in instance.Processors)
        {
            instance.Replace(processor.BeforeInitialization(instance.Current!, lifecycle.Info), processor);
        }

        return true;
    }

    private static void RunAfterInitialization(Instance instance)
    {
        instance.IsInitialized = true;
        foreach (var processor in instance.Processors)
        {
            instance.Replace(processor.AfterInitialization(instance.Current!, instance.Lifecycle!.Info), processor);
        }
    }

    private static void Finish(Binding binding, Instance instance, IServiceProvider scope)
    {
        RunAfterInitialization(instance);
        if (instance.Current is not null)
        {
            binding.Advice?.Apply(instance, scope);
            foreach (var decoration in binding.Decorations)
            {
                decoration.Apply(instance, scope);
            }
        }

        instance.Finish();
        if (!binding.Context.Processors.IsComplete)
        {
            binding.Context.Processors.MadeEarly(instance);
        }
    }
}
