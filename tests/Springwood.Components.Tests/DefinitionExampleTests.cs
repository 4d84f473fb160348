namespace Springwood.Components.Tests;

public sealed class DefinitionExampleTests : Scene
{
    [Fact]
    public void A_source_adds_a_component_for_each_town_and_a_processor_makes_them_lazy()
    {
        Settings["Towns:Oakby"] = "12";
        Settings["Towns:Elmley"] = "4";
        using var provider = Build(typeof(Towns));
        Assert.Equal("", Journal.ToString());

        Assert.Equal(4, provider.GetRequiredKeyedService<Kennel>("Elmley").Size);
        Assert.Equal("4 beds", Journal.ToString());
    }

    internal sealed class Kennel
    {
        public Kennel(Journal journal, int size)
        {
            Size = size;
            journal.Add($"{size} beds");
        }

        public int Size { get; }
    }

    internal static class Towns
    {
        // <snippet components-definition-source>
        [Component]
        public sealed class KennelForEachTown : IDefinitionSource
        {
            public IEnumerable<ComponentDefinition> Load(ComponentEnvironment environment) =>
                from town in environment.Configuration.GetSection("Towns").GetChildren()
                select new ComponentDefinition(typeof(Kennel)) { Name = town.Key, Values = { ["size"] = town.Value } };
        }
        // </snippet>

        // <snippet components-definition-processor>
        [Component]
        public sealed class LazyKennels : IDefinitionProcessor
        {
            public void Process(IList<ComponentDefinition> definitions, ComponentEnvironment environment)
            {
                foreach (var kennel in definitions.Where(definition => definition.ImplementationType == typeof(Kennel)))
                {
                    kennel.IsLazy = true;
                }
            }
        }
        // </snippet>
    }
}
