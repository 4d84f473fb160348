using System.ComponentModel;
using Microsoft.Extensions.DependencyInjection;
using Springwood.Aspects;
using Springwood.CompilerServices;
using Springwood.Components;

[assembly: SpringwoodPart(typeof(AdviceBinder))]

namespace Springwood.Components;

/// <summary>Tells aspects which scope made an object. Generated code names it; yours need not.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class AdviceBinder : IAdviceBinder
{
    bool IAdviceBinder.IsAdvised(Type type) => !TypeNames.IsPlatform(type) && AspectServices.IsAdvised(type);

    void IAdviceBinder.Bind(object instance, IServiceProvider scope) => AspectServices.Bind(instance, scope);

    void IAdviceBinder.AddServices(IServiceCollection services) =>
        services.AddSingleton(new Registrations(services, descriptor => Untracked.Real(descriptor.Lifetime)));
}
