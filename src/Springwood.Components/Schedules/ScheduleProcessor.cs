namespace Springwood.Components;

/// <summary>Gathers the <c>[Scheduled]</c> methods, and hands them to the schedulers once all components have started.</summary>
internal sealed class ScheduleProcessor : IComponentPostProcessor
{
    private readonly List<ComponentInfo> _components = [];
    private readonly List<IJobScheduler> _running = [];
    private bool _hasStarted;

    /// <summary>Last to start and so first to stop, since a job may use whatever else there is.</summary>
    public int Order => int.MaxValue;

    public bool AppliesTo(ComponentInfo component) =>
        ComponentCatalog.IsMarked(component.ImplementationType) && component.MembersWith<ScheduledAttribute>().Any();

    // An eager one is noted as it starts, unless it turns out to be another registration's object.
    public void OnRegistered(ComponentInfo component)
    {
        if (!component.IsEager && !_components.Contains(component))
        {
            _components.Add(component);
        }
    }

    // The class of a factory's product is known only now.
    public object AfterInitialization(object instance, ComponentInfo component)
    {
        lock (_components)
        {
            if (!_hasStarted)
            {
                _components.Remove(component);
                _components.Add(component);
            }
            else if (!component.IsReplaced && !_components.Contains(component))
            {
                throw new InvalidOperationException(
                    $"{component} has a [Scheduled] method, but its class was not known at start-up. Register it as that class.");
            }
        }

        return instance;
    }

    public async Task StartAsync(IServiceProvider services, CancellationToken cancellationToken)
    {
        _hasStarted = true;
        if (_components.Count == 0)
        {
            return;
        }

        var time = services.GetService<TimeProvider>() ?? TimeProvider.System;
        var jobs = services.GetRequiredService<ScheduledJobs>().All = ReadJobs(services.GetService<IConfiguration>(), time);
        IJobScheduler[] schedulers = [.. services.GetServices<IJobScheduler>().Reverse(), new TimerScheduler(time)];
        foreach (var taken in jobs.Where(job => !job.Schedule.IsOff)
            .GroupBy(job => schedulers.First(scheduler => scheduler.Takes(job))))
        {
            await taken.Key.StartAsync([.. taken], cancellationToken).ConfigureAwait(false);
            _running.Add(taken.Key);
        }
    }

    public Task StopAsync(CancellationToken cancellationToken) =>
        Task.WhenAll(_running.Select(each => each.StopAsync(cancellationToken)));

    private static Schedule Read(
        ScheduledAttribute attribute, ComponentMember method, IConfiguration? settings, TimeProvider time)
    {
        try
        {
            return new(attribute, settings, time.LocalTimeZone);
        }
        catch (FormatException fault)
        {
            throw new InvalidOperationException($"The schedule of {method} is invalid. {fault.Message}");
        }
    }

    private List<ScheduledJob> ReadJobs(IConfiguration? settings, TimeProvider time)
    {
        List<ScheduledJob> jobs = [];
        Dictionary<string, int> uses = [];
        foreach (var component in _components.ToArray())
        {
            foreach (var schedules in component.MembersWith<ScheduledAttribute>()
                .GroupBy(each => each.Member, each => each.Attribute))
            {
                var method = schedules.Key;
                var oneRun = new SemaphoreSlim(1);
                foreach (var attribute in schedules)
                {
                    string name = attribute.Name ?? $"{component.Name}.{method.Name}";
                    int use = uses[name] = uses.GetValueOrDefault(name) + 1;
                    jobs.Add(
                        new(
                            use == 1 ? name : $"{name}#{use}",
                            Read(attribute, method, settings, time),
                            component,
                            method,
                            oneRun));
                }
            }
        }

        return jobs;
    }
}
