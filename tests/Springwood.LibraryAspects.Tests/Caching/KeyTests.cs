using System.Globalization;

namespace Springwood.LibraryAspects.Tests;

public sealed class KeyTests : IDisposable
{
    private readonly App _app = new();
    private int _loads;

    internal enum Size
    {
        Small,
        Large,
    }

    public void Dispose() => _app.Dispose();

    [Fact]
    public void Different_arguments_and_methods_never_share_an_entry()
    {
        string longText = new('x', 100_000);
        var noon = new DateTime(2030, 1, 1, 12, 0, 0);
        Func<int>[] calls =
        [
            () => Texts("a", "bc"), () => Texts("ab", "c"), () => Texts(null, ""), () => Texts("null", ""), () => Texts("", ""),
            () => Texts("", null), () => Texts("~", ""), () => Texts("\n\0", "*"), () => Texts("\ud800", ""),
            () => Texts("\ud801", ""), () => Texts(longText + "a", ""), () => Texts(longText + "b", ""),
            () => One(1), () => One("1"), () => Other(1), () => Of<int>(1), () => Of<string>(1),
            () => One(1.0m), () => One(1.00m),
            () => One(noon), () => One(DateTime.SpecifyKind(noon, DateTimeKind.Utc)), () => One(noon.AddTicks(1)),
            () => One(new Search("a", Size.Small, [1, 2])), () => One(new Search("a", Size.Large, [1, 2])),
            () => One(new Search("a", Size.Small, [12])), () => One(new Search("a", Size.Small, null)),
            () => One(new NearSearch("a", 5)), () => One(new NearSearch("a", 6)),
            () => One(([1], [])), () => One(([], [1])),
        ];

        int[] first = [.. calls.Select(call => call())];
        CultureInfo.CurrentCulture = new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = "," } };

        Assert.Equal(Enumerable.Range(1, calls.Length), first);
        Assert.Equal(first, calls.Select(call => call()));
    }

    [Fact]
    public void An_eviction_reaches_each_method_of_its_key_and_no_other_key()
    {
        int[] before = [One(1), Other(1), One(1.0m), One(2), Set([1, 2])];

        Evict(1, "Rex");
        EvictSet([2, 1]);

        Assert.Equal([6, 7, 8, before[3], 9], [One(1), Other(1), One(1.0m), One(2), Set([1, 2])]);
        EvictAll(new object());
        Assert.Equal((10, 10), (One(2), One(2)));
    }

    [Fact]
    public void A_context_key_parts_tenants_and_a_missing_one_stops_the_call()
    {
        int Find(object tenant)
        {
            using var pushed = Mdc.Push("tenant", tenant);
            return OfTenant(1, new CancellationToken(canceled: false));
        }

        Assert.Equal((1, 2, 1), (Find(7), Find(8), Find(7)));
        using (Mdc.Push("tenant", "7"))
        {
            EvictOfTenant(1);
        }

        Assert.Equal((3, 2), (Find(7), Find(8)));
        Assert.Contains("context key \"tenant\"", Assert.Throws<InvalidOperationException>(() => Find(null)).Message);
        Assert.Throws<InvalidOperationException>(() => Find(new object()));
        Assert.Throws<InvalidOperationException>(() => EvictOfTenant(1));
        Assert.Equal(3, _loads);
    }

    [Cacheable("keys")]
    private int Texts(string a, string b) => ++_loads;

    [Cacheable("keys")]
    private int One(int id) => ++_loads;

    [Cacheable("keys")]
    private int One(string id) => ++_loads;

    [Cacheable("keys")]
    private int One(decimal id) => ++_loads;

    [Cacheable("keys")]
    private int One(DateTime id) => ++_loads;

    [Cacheable("keys")]
    private int One(Search id) => ++_loads;

    [Cacheable("keys")]
    private int One((int[], int[]) id) => ++_loads;

    [Cacheable("keys")]
    private int Set(HashSet<int> ids) => ++_loads;

    [Cacheable("keys")]
    private int Other(int id) => ++_loads;

    [Cacheable("keys")]
    private int Of<T>(int id) => ++_loads;

    [CacheEvict("keys")]
    private string Evict([CacheKey] int id, string name) => name;

    [CacheEvict("keys")]
    private int EvictSet(HashSet<int> ids) => ids.Count;

    [CacheEvict("keys", All = true)]
    private object EvictAll(object anything) => anything;

    [Cacheable("tenants", ContextKeys = ["tenant"])]
    private int OfTenant(int id, CancellationToken token) => ++_loads;

    [CacheEvict("tenants", ContextKeys = ["tenant"])]
    private int EvictOfTenant(int id) => id;

    internal record Search(string Name, Size? Size, IReadOnlyList<int> Ages);

    internal sealed record NearSearch(string Town, int Miles) : Search(Town, null, null);
}
