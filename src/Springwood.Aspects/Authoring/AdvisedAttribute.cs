using System.ComponentModel;

namespace Springwood.CompilerServices;

/// <summary>The build step puts this on each type that has advised methods.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Struct | AttributeTargets.Interface)]
public sealed class AdvisedAttribute : Attribute;
