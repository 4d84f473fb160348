using Microsoft.Extensions.DependencyInjection;

namespace Springwood.EntityFrameworkCore;

/// <summary>
/// One call of <c>AddTransactions</c>. The context may be registered after it, so that is looked up at first use.
/// </summary>
internal sealed class ContextRegistration(IServiceCollection services, Type contextType, string? name)
{
    private bool? _hasScopedOptions;
    private bool? _hasFactory;

    public Type ContextType => contextType;

    public string? Name => name;

    public required Type OptionsType { get; init; }

    public required Type FactoryType { get; init; }

    /// <summary>Whether each scope has options of its own, by which its contexts can be told from those of another.</summary>
    public bool HasScopedOptions => _hasScopedOptions ??= Find(OptionsType)?.Lifetime == ServiceLifetime.Scoped;

    public bool HasWarnedOfOwnConnection { get; set; }

    public bool HasFactory => _hasFactory ??= Find(FactoryType) is not null;

    private ServiceDescriptor? Find(Type type) =>
        services.LastOrDefault(each => each.ServiceType == type && !each.IsKeyedService);
}

/// <summary>
/// What a context's options say of its registration. Contexts that were given the same options have the same one.
/// </summary>
internal interface IRegisteredOptions
{
    ContextRegistration Registration { get; }
}

/// <summary>A service inside a context, which shows that our others are there too.</summary>
internal interface IWiredContext;
