using Microsoft.Extensions.Compliance.Classification;
using Microsoft.Extensions.Compliance.Redaction;

namespace Springwood.Telemetry.Tests;

public sealed partial class RedactionTests : TelemetryFixture
{
    private static readonly DataClassification Personal = new("Shelter", "Personal");

    [Theory, InlineData(false), InlineData(true)]
    public void A_classified_parameter_is_redacted_once_for_the_engine_and_other_providers(bool isOursFirst)
    {
        (IsOursFirst, Pattern) = (isOursFirst, "%m|%kvp%context");
        using (var host = Start(Redacts<Brackets>))
        using (Mdc.Push("dogId", 7))
        {
            Mailed(host.Services.GetRequiredService<ILogger<RedactionTests>>(), "ann@example.org", 2);
            Mailed(Log, "bo@example.org", 3);
        }

        Assert.Equal(2, Lines.Length);
        Assert.StartsWith("Mail <15> 2|", Lines[0]);
        Assert.Contains("address=\"<15>\"", Lines[0]);
        Assert.EndsWith("{dogId=7}", Lines[0]);
        Assert.Equal(["Mail <15> 2", "Mail <14> 3"], Other.Messages);
        Assert.Contains("address=<15>", Other.Pairs);
        Assert.Contains("dogId=7", Other.Pairs);
    }

    [Fact]
    public void With_the_engine_off_other_providers_get_the_redacted_value_and_the_context()
    {
        using (Start(Redacts<Brackets>, "Enabled=false"))
        using (Mdc.Push("dogId", 7))
        {
            Mailed(Log, "ann@example.org", 2);
        }

        Assert.Equal(["address=<15>", "count=2", "dogId=7", "{OriginalFormat}=Mail {address} {count}"], Other.Pairs);
    }

    [Fact]
    public void The_librarys_discriminator_is_applied()
    {
        using (Start(logging => logging.EnableRedaction().Services.AddRedaction(each => each.SetRedactor<Brackets>(Personal))))
        {
            Mailed(Log, "ann", 2);
        }

        Assert.Equal([$"Mail <{"ann:address".Length}> 2"], Lines);
    }

    [Fact]
    public void LogProperties_become_fields_with_every_kind_of_secret_hidden()
    {
        Pattern = "%kvp";
        var owner = new Owner
        {
            Name = "Ann",
            Address = "ann@example.org",
            Pin = "hidden-1",
            Token = "hidden-2",
            Card = new("hidden-3"),
            Keys = [new("hidden-4")],
            Home = new() { Town = "Ulm", Code = "hidden-5" },
        };
        using (Start(Redacts<Brackets>, "Redact=token"))
        {
            Registered(Log, owner);
            RegisteredQuietly(Log, owner, "hidden-6");
            Paid(Log, owner.Card, owner.Keys);
        }

        Assert.All(
            (string[])["Name=\"Ann\"", "Address=\"<15>\"", "Pin=\"***\"", "Token=\"***\"", "Home.Town=\"Ulm\""],
            field =>
            {
                Assert.Contains("owner." + field, Lines[0]);
                Assert.Contains(field, Lines[1]);
            });
        Assert.Equal(3, Lines.Length);
        Assert.All([.. Lines, .. Other.Pairs, .. Other.Messages], text => Assert.DoesNotContain("hidden", text));
    }

    [Fact]
    public void Without_a_redactor_a_classified_value_is_masked()
    {
        using (Start(logging => logging.EnableEnrichment()))
        {
            Mailed(Log, "ann@example.org", 2);
        }

        Assert.Equal(["Mail *** 2"], Lines);
        Assert.Equal(Lines, Other.Messages);
    }

    [Fact]
    public void A_redactor_that_throws_leaves_the_line_with_a_mask()
    {
        using (Start(Redacts<Broken>))
        {
            Mailed(Log, "ann@example.org", 2);
        }

        Assert.Equal(["Mail *** 2"], Lines);
    }

    private static void Redacts<TRedactor>(ILoggingBuilder logging)
        where TRedactor : Redactor => logging.EnableRedaction(options => options.ApplyDiscriminator = false)
            .Services.AddRedaction(each => each.SetRedactor<TRedactor>(Personal));

    [LoggerMessage(LogLevel.Information, "Mail {address} {count}")]
    private static partial void Mailed(ILogger logger, [Personal] string address, int count);

    [LoggerMessage(LogLevel.Information, "Registered")]
    private static partial void Registered(ILogger logger, [LogProperties(Transitive = true)] Owner owner);

    [LoggerMessage(LogLevel.Information)]
    private static partial void RegisteredQuietly(
        ILogger logger, [LogProperties(OmitReferenceName = true, Transitive = true)] Owner owner, [Secret] string word);

    [LoggerMessage(LogLevel.Information, "Paid with {card} and {cards}")]
    private static partial void Paid(ILogger logger, Card card, List<Card> cards);

    private readonly record struct Card([Secret] string Number);

    private sealed class Owner
    {
        public string Name { get; init; }

        [Personal]
        public string Address { get; init; }

        [Secret]
        public string Pin { get; init; }

        public string Token { get; init; }

        public Card Card { get; init; }

        public List<Card> Keys { get; init; }

        public Home Home { get; init; }
    }

    private sealed class Home
    {
        public string Town { get; init; }

        [Secret, TagName("door")]
        public string Code { get; init; }
    }

    internal sealed class PersonalAttribute() : DataClassificationAttribute(Personal);

    private sealed class Brackets : Redactor
    {
        public override int GetRedactedLength(ReadOnlySpan<char> input) => $"<{input.Length}>".Length;

        public override int Redact(ReadOnlySpan<char> source, Span<char> destination)
        {
            $"<{source.Length}>".CopyTo(destination);
            return GetRedactedLength(source);
        }
    }

    private sealed class Broken : Redactor
    {
        public override int GetRedactedLength(ReadOnlySpan<char> input) => throw new FormatException(input.ToString());

        public override int Redact(ReadOnlySpan<char> source, Span<char> destination) => GetRedactedLength(source);
    }
}
