using Springwood.Components;

Console.WriteLine();

[Component]
internal sealed class Kennel;

[Configuration]
internal sealed class Supplies;

[Settings("Kennel")]
internal sealed class KennelSettings;

[Component]
[AttributeUsage(AttributeTargets.Class)]
internal sealed class DishAttribute : Attribute;

[Dish]
internal sealed class Bowl;

internal sealed class Forgotten;
