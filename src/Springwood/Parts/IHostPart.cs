using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Springwood.Hosting;

/// <summary>
/// What a package adds to each application that references it and calls <c>AddSpringwood()</c>. Implement it in a public class
/// with a parameterless constructor, and name that in <c>[assembly: SpringwoodPart(typeof(MyPart))]</c>. Each host makes its own.
/// </summary>
public interface IHostPart
{
    /// <summary>Runs once, inside <c>AddSpringwood()</c>. What the application registers after that call wins.</summary>
    void Configure(IHostApplicationBuilder builder);

    /// <summary>Runs as the host is built, when the application and any test have registered all their services.</summary>
    void Finish(IServiceCollection services)
    {
    }
}
