using System.ComponentModel;

namespace Springwood.CompilerServices;

/// <summary>
/// Has the build step write the wrapper of a method with the same signature as the generated one that this is on. Each list has
/// names of methods beside that one, with commas between them.
/// </summary>
/// <param name="type">The method's type, by its name in metadata.</param>
/// <param name="method">The method's name in metadata.</param>
/// <param name="isStatic">Whether the method takes no instance.</param>
/// <param name="aspects">What makes each aspect, outermost first.</param>
/// <param name="advice">What runs each aspect on a call.</param>
/// <param name="attributes">What makes the attributes of the method, its result and each parameter. Any may be empty.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
[AttributeUsage(AttributeTargets.Method)]
public sealed class OutlineAttribute(string type, string method, bool isStatic, string aspects, string advice, string attributes)
    : Attribute
{
    /// <inheritdoc/>
    public override string ToString() => $"{(isStatic ? "static " : "")}{type}::{method} ({aspects}; {advice}; {attributes})";
}
