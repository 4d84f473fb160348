using System.Globalization;
using System.Security.Claims;
using System.Text;
using System.Text.Json;
using System.Xml.Linq;

namespace Springwood.Core.Tests.Values;

public sealed class SecretSearchTests : IDisposable
{
    private static readonly ILogger Log = Loggers.Get("search");
    private readonly LogCapture _logs = LogCapture.Start();

    private string Logged => _logs.Events[^1].Message;

    public void Dispose() => _logs.Dispose();

    [Fact]
    public void A_text_that_shows_a_secret_in_another_form_is_masked_whole()
    {
        const string Word = "correct-horse";
        object[] values =
        [
            new Shown<decimal>(1234567.89m, pay => pay.ToString("N0", CultureInfo.InvariantCulture)),
            new Shown<int>(1234567, pay => $"{pay} or {pay:N0}"),
            new Shown<DateOnly>(new(1990, 5, 17), day => day.ToString("d MMM", CultureInfo.InvariantCulture)),
            new Shown<Guid>(Guid.NewGuid(), id => $"{id:N}"),
            new Shown<string>(Word, word => word.ToUpperInvariant()),
            new Shown<string>(Word, word => word[..8]),
            new Shown<string>(Word, word => Convert.ToBase64String(Encoding.UTF8.GetBytes(word))),
            new Shown<string>("4111222233334444", card => string.Join(' ', card.Chunk(4).Select(part => new string(part)))),
            new Shown<byte[]>([1, 2, 171, 205], BitConverter.ToString),
        ];

        foreach (object value in values)
        {
            Log.Info($"{value}");
        }

        Assert.All(_logs.Logged().Times(values.Length), logged => Assert.Equal("***", logged.Message));
    }

    [Fact]
    public void A_text_that_leaves_its_secret_out_or_has_only_its_last_digits_stays()
    {
        Log.Info($"{new Shown<string>("correct-horse", _ => "Ann")} {new Shown<string>("4111222233334444", card => card[^4..])}");

        Assert.Equal("<Ann> <4444>", Logged);
    }

    [Fact]
    public void A_property_that_gives_a_new_secret_each_time_masks_its_record_whole()
    {
        Log.Info($"{new Minted()}");

        Assert.Equal("***", Logged);
    }

    [Theory]
    [InlineData(500)]
    [InlineData(8_000)]
    [InlineData(12_000)]
    [InlineData(150_000)]
    public void Any_number_of_secrets_is_masked_in_bounded_memory(int count)
    {
        var wallet = new Wallet([.. Enumerable.Range(0, count).Select(i => new Card($"number-{i}-end"))]);
        int length = wallet.ToString().Length;

        long allocated = Allocated(() => Log.Info($"{wallet}"));

        Assert.Contains("***", Logged);
        Assert.DoesNotContain("number-", Logged);
        Assert.InRange(allocated, 0, 1_000_000 + (100L * length));
    }

    [Fact]
    public void A_secret_of_a_subclass_is_found_behind_its_base_class()
    {
        Log.Info($"{new Wallet([new GiftCard("plain", "hidden-word")])} {new Basket([new Voucher("hidden-word")])}");

        Assert.Equal("GiftCard { Number = ***, Word = *** } Voucher { Word = *** }", Logged);
    }

    [Fact]
    public void An_object_that_cannot_hold_a_secret_is_not_walked()
    {
        var (small, large) = (new Customer(1), new Customer(9_000));
        Log.Info($"{small}");

        long extra = Allocated(() => Log.Info($"{large}")) - Allocated(() => Log.Info($"{small}"));

        Assert.InRange(extra, -1_000, 1_000);
        Assert.Equal((0, "Ann"), (large.Reads, Logged));
    }

    [Fact]
    public void A_mark_on_an_accessor_a_backing_field_or_an_indexer_takes_effect()
    {
        var odd = new Odd { Backed = "first-word", Got = "second-word", Set = "third-word" };

        Log.Info($"{odd.Backed} {odd.Got} {odd.Set} {odd[1]} {odd}");

        Assert.Equal("*** *** *** *** Odd { Backed = ***, Got = ***, Set = *** }", Logged);
    }

    [Theory]
    [InlineData("Server=db;Doorword=a b&c;Port=1", "Server=db;Doorword=***;Port=1")]
    [InlineData("Server=db; Doorword = \"a;\"\"b\";Port=1", "Server=db; Doorword = ***;Port=1")]
    [InlineData("/in?doorword=abc&next=1", "/in?doorword=***&next=1")]
    [InlineData("theme=dark; doorword=abc", "theme=dark; doorword=***")]
    [InlineData("doorword is needed: x=1", "doorword is needed: x=1")]
    public void A_rule_finds_its_name_in_a_connection_string_an_address_or_a_cookie(string text, string expected)
    {
        using var rule = Redaction.Mask("doorword");

        Log.Info($"{text}");
        Log.Info($"{text.AsSpan()}");
        Log.LogInformation("{Text}", text);

        Assert.All(_logs.Logged().Times(3), logged => Assert.Equal(expected, logged.Message));
    }

    [Fact]
    public void A_long_path_of_objects_is_searched_to_its_end()
    {
        static Link Chain(object end) => Enumerable.Range(0, 500).Aggregate(new Link(end), (next, _) => new Link(next));

        Log.Info($"{Chain(7)} {Chain(new Card("hidden-word"))}");

        Assert.Equal("7 Card { Number = *** }", Logged);
    }

    [Fact]
    public void A_text_that_may_show_the_secrets_of_a_query_is_masked_whole()
    {
        Card[] cards = [new("hidden-word"), new("")];

        Log.Info($"{new Statement(cards.Where(card => card.Number.Length > 0))}");
        Log.Info($"{new Statement(cards.OrderBy(card => card.Number))}");

        Assert.All(_logs.Logged().Times(2), logged => Assert.Equal("***", logged.Message));
    }

    [Fact]
    public void A_rule_finds_its_name_in_each_lazy_sequence_that_a_template_lists()
    {
        using var rule = Redaction.Mask("doorword");
        using var json = JsonDocument.Parse("""{"door":{"doorword":"hidden-word"}}""");
        var user = new ClaimsPrincipal(new ClaimsIdentity([new Claim("doorword", "hidden-word")]));
        string[] names = ["doorword"];

        Log.LogInformation("{Settings}", names.Select(name => name + "=hidden-word"));
        Log.LogInformation("{Claims}", user.Claims);
        Log.LogInformation("{Members}", json.RootElement.EnumerateObject());
        Log.LogInformation("{Attributes}", new XElement("door", new XAttribute("doorword", "hidden-word")).Attributes());

        string[] expected = ["[doorword=***]", "[doorword: ***]", """["door":{"doorword":"***"}]""", "[doorword=***]"];
        Assert.Equal(expected, _logs.Events.Select(logged => logged.Message));
    }

    [Fact]
    public void A_template_lists_a_query_that_turns_out_to_hold_no_secret()
    {
        using var rule = Redaction.Mask("doorword");
        int[] numbers = [1, 2];

        Log.LogInformation("{Objects} {Texts}", numbers.Select(n => (object)n).AsQueryable(), numbers.Select(n => $"n={n}"));

        Assert.Equal("1, 2 n=1, n=2", Logged);
    }

    [Fact]
    public void A_later_rule_covers_nested_scopes_that_are_open_already()
    {
        using var outer = Log.BeginScope("import");
        using var inner = Log.BeginScope(new Gate("hidden-word"));
        using var rule = Redaction.Mask("gateword");

        Log.Info("Inside");

        Assert.Equal("***", _logs.Events[0].Context["scope"]);
    }

    private static long Allocated(Action log)
    {
        log();
        long before = GC.GetAllocatedBytesForCurrentThread();
        log();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }

    private sealed class Shown<T>([Secret] T secret, Func<T, string> show)
    {
        public override string ToString() => $"<{show(secret)}>";
    }

    private sealed record Minted
    {
        private readonly Random _random = new();

        [Secret]
        public string Code => _random.GetHexString(16);
    }

    private record Card([Secret] string Number);

    private sealed record GiftCard(string Number, [Secret] string Word) : Card(Number);

    private sealed class Wallet(List<Card> cards)
    {
        public override string ToString() => string.Join(", ", cards);
    }

    private sealed class Statement(IEnumerable<Card> cards)
    {
        public override string ToString() => string.Join(", ", cards);
    }

    private sealed class Link(object next)
    {
        public override string? ToString() => next.ToString();
    }

    private sealed record Gate(string Gateword);

    private record Item;

    private sealed record Voucher([Secret] string Word) : Item;

    private sealed class Basket(List<Item> items)
    {
        public override string ToString() => string.Join(", ", items);
    }

    private record Order(int Id, Customer Customer);

    private sealed record RushOrder(int Id, Customer Customer) : Order(Id, Customer);

    private sealed class Customer
    {
        private readonly WatchedList _orders = [];

        public Customer(int orders) => _orders.AddRange(Enumerable.Range(0, orders).Select(id => new RushOrder(id, this)));

        public int Reads => _orders.Reads;

        public override string ToString() => "Ann";
    }

    private sealed class WatchedList : List<Order>, System.Collections.IEnumerable
    {
        public int Reads { get; private set; }

        System.Collections.IEnumerator System.Collections.IEnumerable.GetEnumerator()
        {
            Reads++;
            return GetEnumerator();
        }
    }

    private sealed record Odd
    {
        [field: Secret]
        public string Backed { get; init; }

        public string Got { [return: Secret] get; init; }

        public string Set { get; [param: Secret] init; }

        [Secret]
        public string this[int index] => Backed;
    }
}
