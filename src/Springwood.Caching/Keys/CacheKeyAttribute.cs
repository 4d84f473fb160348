namespace Springwood.Caching;

/// <summary>Makes a parameter part of the key. Once one has it, those without it are left out.</summary>
[AttributeUsage(AttributeTargets.Parameter)]
public sealed class CacheKeyAttribute : Attribute;
