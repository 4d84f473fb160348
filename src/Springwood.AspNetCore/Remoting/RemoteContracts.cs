using System.Reflection;
using System.Text.Json;
using Microsoft.AspNetCore.Http.Json;
using Microsoft.Extensions.Configuration;
using Springwood.CompilerServices;
using Springwood.Components;

namespace Springwood.AspNetCore.Remoting;

/// <summary>An application's remote endpoints: those that it implements, and those that it gets a client for.</summary>
internal sealed class RemoteContracts(ComponentSetup components)
{
    private const string Section = "Springwood:Remote";

    private readonly Dictionary<Type, RemoteContract> _known = [];

    public static string PathOf(RemoteContract contract) => $"remote/{contract.Name}/";

    // Without its fields, a tuple would cross as an empty object.
    public static JsonSerializerOptions JsonOf(IServiceProvider services) =>
        new(services.GetRequiredService<IOptions<JsonOptions>>().Value.SerializerOptions) { IncludeFields = true };

    /// <summary>
    /// Called once all services are registered. Whether a component is an implementation is decided after that.
    /// </summary>
    public static void Add(IServiceCollection services, Assembly? application)
    {
        var components = ComponentSetup.Of(services);
        var contracts = new RemoteContracts(components);
        services.AddSingleton(contracts);
        foreach (var contract in SpringwoodPartAttribute.CreateAll<IRemoteContractsPart>(application, Assembly.GetEntryAssembly())
            .SelectMany(part => part.Describe()))
        {
            contracts._known[contract.Type] = contract;
            if (!services.Any(
                d => d.ServiceType == contract.Type && !d.IsKeyedService && components.Placeholders?.Contains(d) != true))
            {
                var client = ServiceDescriptor.Singleton(
                    contract.Type,
                    root => contract.CreateClient(new RemoteClient(contract, AddressOf(contract, root), root).CallAsync));
                services.AddHttpClient().Add(client);
                components.Fallbacks.Add(client);
            }
        }
    }

    public RemoteContract Implemented(Type type)
    {
        if (!_known.TryGetValue(type, out var contract))
        {
            throw new InvalidOperationException($"{type} cannot be exposed, since it is no interface with [RemoteEndpoint].");
        }

        if (components.Fallbacks.Any(client => client.ServiceType == type))
        {
            throw new InvalidOperationException(
                $"{type} cannot be exposed, since the application has no implementation of it. Register one.");
        }

        return contract;
    }

    public List<RemoteContract> AllImplemented()
    {
        List<RemoteContract> all =
            [.. _known.Values.Where(each => !components.Fallbacks.Any(client => client.ServiceType == each.Type))];
        if (all.GroupBy(each => each.Name, StringComparer.OrdinalIgnoreCase)
            .FirstOrDefault(same => same.Count() > 1) is { } clash)
        {
            throw new InvalidOperationException(
                $"{string.Join(" and ", clash.Select(each => each.Type))} would both be exposed as \"{clash.Key}\". Give one "
                + "another name in its [RemoteEndpoint].");
        }

        return all.Count > 0
            ? all
            : throw new InvalidOperationException(
                "There is nothing to expose, since the application implements no [RemoteEndpoint].");
    }

    private static Uri AddressOf(RemoteContract contract, IServiceProvider root) =>
        Uri.TryCreate(
            root.GetRequiredService<IConfiguration>()[$"{Section}:{contract.Name}"]?.Trim().TrimEnd('/') + "/",
            UriKind.Absolute,
            out var address)
        && address.Scheme.StartsWith("http", StringComparison.Ordinal)
            ? new Uri(address, PathOf(contract))
            : throw new InvalidOperationException(
                $"{contract.Type} has no implementation here, so it needs the setting {Section}:{contract.Name}. That "
                + "must be an address that begins with https:// or http://, such as \"https://dogs.internal\".");
}
