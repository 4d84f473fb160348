using System.Reflection;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Springwood.Components;

/// <summary>Gives a host its components. It finishes after every other part, so that it sees all their services.</summary>
internal sealed class HostComponents(IHostApplicationBuilder builder, Assembly? application)
{
    public const string EnabledSetting = ComponentEnvironment.Section + ":Enabled";

    private const string SchemaSetting = ComponentEnvironment.Section + ":SchemaFile";

    private readonly ComponentSetup _setup = ComponentSetup.Of(builder.Services);
    private Wiring? _wiring;
    private HashSet<ServiceDescriptor>? _wired;

    public static bool AreEnabled(IConfiguration? configuration)
    {
        string? text = configuration?[EnabledSetting];
        if (string.IsNullOrWhiteSpace(text))
        {
            return true;
        }

        return bool.TryParse(text, out bool isEnabled)
            ? isEnabled
            : throw new InvalidOperationException($"{EnabledSetting} is {Hints.Quote(text)}, but must be true or false.");
    }

    public void Configure(bool willBeWired)
    {
        _setup.Application = [application, Assembly.GetEntryAssembly()];
        _setup.Advice = new AdviceBinder();
        _setup.Configuration = AreEnabled(builder.Configuration) ? builder.Configuration : null;
        _setup.EnvironmentName = builder.Environment.EnvironmentName;
        _setup.WillBeWired = willBeWired;
        UnwiredGuard.GuardAgain(builder.Services, _setup);
        _setup.Advice.AddServices(builder.Services);
        BuiltIns.AddServices(builder.Services, _setup);
        UnwiredGuard.GuardStart(builder.Services, _setup);
        _setup.Place(builder.Services);
    }

    public void EndApplication(IServiceCollection services)
    {
        // A test may look for a registration by its class.
        UnwiredGuard.RestoreServices(services);
        _setup.Placeholders?.EndApplication(services);
    }

    public void Finish(IServiceCollection services)
    {
        // This also takes in what was asked for on another collection, and copied to this one.
        ComponentSetup.Of(services).IsClosed = true;
        UnwiredGuard.Remove(services);
        BuiltIns.Finish(services, _setup);
        _setup.IsConfigured |= EventForwarding.Add(builder.Configuration, services);
        if (!AreEnabled(builder.Configuration))
        {
            SwitchOff(services);
        }
        else if (_setup.IsNeeded(services, builder.Configuration))
        {
            Wire(services);
        }
        else
        {
            DropTentative(services);
            FactoryWatch.WhereOwn(services, _setup.Advice!);
        }
    }

    public void UseMicrosoftContainer()
    {
        UnwiredGuard.CheckLate(builder.Services.Where(descriptor => _wired?.Contains(descriptor) == false), _setup);
        _wiring?.UseMicrosoftContainer();
    }

    private void SwitchOff(IServiceCollection services)
    {
        // Advice may be what authorizes a call.
        if (_setup.Decorators is [var decorator, ..])
        {
            throw new InvalidOperationException(
                $"{EnabledSetting} is false, so the advice or decorator of {TypeNames.Of(decorator.Service)} would be lost. "
                + "Remove either.");
        }

        _setup.Placeholders?.Take(services);
        DropTentative(services);
    }

    private void DropTentative(IServiceCollection services)
    {
        foreach (var descriptor in _setup.Tentative)
        {
            services.Remove(descriptor);
        }
    }

    private void Wire(IServiceCollection services)
    {
        _wiring = new(_setup, services, builder.Configuration);
        _setup.WhenWired?.Invoke(services);
        ComponentLifetime.Add(services, _wiring.Context);
        _wired = _setup.Decorators.Count > 0 ? [.. services, .. builder.Services] : null;
        if (builder.Configuration[SchemaSetting] is { Length: > 0 } file)
        {
            SettingsSchema.Write(
                Path.Combine(builder.Environment.ContentRootPath, file), SettingsSchema.Of(_wiring.Context.Registry.Components));
        }
    }
}
