using System.Buffers;
using System.Text.Json.Serialization;
using Microsoft.Extensions.Caching.Hybrid;
using Microsoft.Extensions.Time.Testing;

namespace Springwood.LibraryAspects.Tests;

public sealed class ResultTests
{
    private int _loads;

    [Fact]
    public void A_hit_is_a_whole_copy()
    {
        using var app = new App();

        Twice(new Pen(3) { Width = 2, Names = { "Rex" } }).Names.Clear();
        var pen = Keep<Pen>(null);

        Assert.Equal((3, 2, "Rex"), (pen.Size, pen.Width, Assert.Single(pen.Names)));
        Assert.Equal((1, "a"), Twice((1, "a")));
        Assert.Null(Twice<string>(null));
        Assert.Equal(double.NaN, Twice(double.NaN));
        Assert.Equal(new Circle(2), Twice<Shape>(new Circle(2)));
        Assert.Equal([1, 2], Twice<IReadOnlyList<int>>([1, 2]));
        Assert.Equal(1, Twice(new Dictionary<string, int>(StringComparer.Ordinal) { ["a"] = 1 })["a"]);
        Assert.Empty(app.Logs.Events);
        Assert.Equal(7, _loads);
    }

    [Fact]
    public void A_result_that_a_copy_would_change_is_not_cached_and_one_warning_says_why()
    {
        using var app = new App();
        var cycle = new List<object>();
        cycle.Add(cycle);

        Twice(new Hidden(4711));
        Twice<Pen>(new BigPen());
        Twice(new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase));
        Twice<object>(5);
        Twice(cycle);
        Twice(new string('x', 2_000_000));
        var queue = new Queue<int>([1, 2]);
        Assert.Equal([1, 2], Twice(Enumerable.Range(0, 2).Select(_ => queue.Dequeue())).ToList());

        string[] causes = ["result._code would be lost", "not a BigPen", "comparer", "not a Int32", "cycle", "bytes", "lazy"];
        var warnings = app.Logs.Logged(LogLevel.Warning).Times(causes.Length);
        Assert.All(causes.Zip(warnings), each => Assert.Contains(each.First, each.Second.Message));
        Assert.Equal(14, _loads);
    }

    [Fact]
    public void The_applications_serializer_is_used()
    {
        using var app = new App(services => services.AddHybridCache().AddSerializer(new HiddenSerializer()));

        Assert.Equal(7, Twice(new Hidden(7)).Reveal());
        Assert.Null(Twice<string>(null));
        Assert.Equal(2, _loads);
    }

    [Fact]
    public void An_entry_lasts_as_long_as_the_settings_say()
    {
        var clock = new FakeTimeProvider();
        using var app = new App(s => s.AddSingleton<TimeProvider>(clock), ("Springwood:Caching:Expiration", "1h"));

        Keep(1);
        clock.Advance(TimeSpan.FromMinutes(59));
        Assert.Equal(1, Keep(2));
        clock.Advance(TimeSpan.FromMinutes(1));
        app.Reload("Springwood:Caching:Expiration", "2h");
        Assert.Equal(3, Keep(3));
        clock.Advance(TimeSpan.FromMinutes(119));
        Assert.Equal(3, Keep(4));
        app.Reload("Springwood:Caching:Expiration", "soon");
        clock.Advance(TimeSpan.FromMinutes(1));
        Assert.Equal((5, 5), (Keep(5), Keep(6)));
        app.Logs.Logged(LogLevel.Error).Once();
    }

    [Fact]
    public void With_no_container_results_are_kept_in_memory() => Assert.Equal((5L, 5L), (Keep(5L), Keep(6L)));

    private T Twice<T>(T value)
    {
        Keep(value);
        return Keep(value);
    }

    [Cacheable("results")]
    private T Keep<T>(T value, [CacheKey] int id = 0)
    {
        _loads++;
        return value;
    }

    [JsonDerivedType(typeof(Circle), "circle")]
    internal abstract record Shape;

    internal sealed record Circle(int Radius) : Shape;

    internal class Pen
    {
        public int Width;

        public Pen()
        {
        }

        public Pen(int size) => Size = size;

        public int Size { get; private set; }

        public List<string> Names { get; } = [];
    }

    internal sealed class BigPen : Pen;

    internal sealed class Hidden()
    {
        private readonly int _code;

        public Hidden(int code)
            : this() => _code = code;

        public int Reveal() => _code;
    }

    private sealed class HiddenSerializer : IHybridCacheSerializer<Hidden>
    {
        public Hidden Deserialize(ReadOnlySequence<byte> source) => new(source.FirstSpan[0]);

        public void Serialize(Hidden value, IBufferWriter<byte> target) => target.Write([(byte)value.Reveal()]);
    }
}
