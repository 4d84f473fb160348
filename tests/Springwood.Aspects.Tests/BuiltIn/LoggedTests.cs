namespace Springwood.Aspects.Tests;

public class LoggedTests
{
    [Fact]
    public async Task Entry_and_exit_go_to_the_real_class_with_named_values_masked_secrets_and_context()
    {
        using var logs = LogCapture.Start();

        await new NightDesk().AdoptAsync(7, "Ann", "4111");

        Assert.All(
            logs.Events,
            e => Assert.Equal(("Springwood.Aspects.Tests.LoggedTests.NightDesk", 7), (e.LoggerName, e.Context["dogId"])));
        logs.Logged(LogLevel.Information).WithMessage("Entering AdoptAsync(dogId=7, owner=Ann, card=***)").WithValue("dogId", 7)
            .Once();
        logs.Logged(LogLevel.Information, "AdoptAsync returned {result} in {elapsedMs} ms").WithValue("result", "Hugo").Once();
        Assert.Null(Mdc.Get("dogId"));
    }

    [Fact]
    public void The_usual_names_of_credentials_are_masked_unless_that_is_turned_off()
    {
        using var logs = LogCapture.Start();
        var form = new SignUpForm("Ann", "hunter2", new("key-123"));

        IssueToken(form, "hunter3", CancellationToken.None);
        ShowAll(form, "hunter3");

        logs.Logged().WithValue("form", "SignUpForm { Name = Ann, Password = ***, Link = Link { ApiKey = *** } }")
            .WithValue("newPassword", "***").WithValue("cancellationToken", "System.Threading.CancellationToken").Once();
        logs.Logged().WithValue("result", "***").Once();
        logs.Logged().WithValue("form", form.ToString()).WithValue("newPassword", "hunter3").Once();
    }

    [Fact]
    public void An_object_whose_text_leaves_its_credentials_out_is_shown_as_it_is()
    {
        using var logs = LogCapture.Start();

        Greet(new Member(), hasPassword: true);

        logs.Logged().WithMessage("Entering Greet(member=Member 103, hasPassword=True)").Once();
    }

    [Fact]
    public void A_long_value_is_cut_and_a_secret_result_masked()
    {
        using var logs = LogCapture.Start();

        Token(new string('a', 50), [1, 2], "span");

        logs.Logged().WithValue("text", "aaaaaaaa… (50 characters)").WithValue("ids", "[1, 2]").Once();
        logs.Logged().WithValue("result", "***").Once();
    }

    [Fact]
    public async Task An_exception_that_passes_several_methods_has_its_trace_logged_once()
    {
        using var logs = LogCapture.Start();

        await Assert.ThrowsAsync<IOException>(OuterAsync);

        Assert.Equal(
            [("Inner", true), ("OuterAsync", false)],
            logs.Logged(LogLevel.Error).Events.Select(e => (e.Message.Split(' ')[0], e.Exception is not null)));
    }

    [Fact]
    public void A_refused_call_is_a_warning()
    {
        using var logs = LogCapture.Start();

        Assert.Throws<ArgumentValidationException>(() => Rename(null));
        Assert.Throws<AccessDeniedException>(Close);

        logs.Logged(LogLevel.Warning).Times(2);
        logs.Logged(LogLevel.Error).Never();
    }

    [Fact]
    public void A_disabled_level_allocates_nothing()
    {
        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            int sum = Silent(1, "text") + SilentAsync(1).Result;
            return GC.GetAllocatedBytesForCurrentThread() - before + (sum - 2);
        }

        Assert.Equal(0, Enumerable.Range(0, 100).Min(_ => Allocated()));
    }

    [Fact]
    public void Mdc_takes_a_name_a_models_marked_properties_and_no_null() =>
        Assert.Equal("kennel=3, dogId=5", Context(3, new Visit(5, "Ann"), null));

    private static string Context([Mdc("kennel")] int id, [Mdc] Visit visit, [Mdc] string absent) => Mdc.Current.ToString();

    [Logged, Validated]
    private static string Rename([System.ComponentModel.DataAnnotations.Required] string @this) => @this;

    [Logged, Authorized]
    private static void Close()
    {
    }

    [Logged(MaxLength = 8)]
    [return: Secret]
    private static string Token(string text, int[] ids, ReadOnlySpan<char> span) => text;

    [Logged]
    private static async Task OuterAsync() => await Task.Run(Inner);

    [Logged]
    private static void Inner() => throw new IOException();

    [Logged(Level = LogLevel.None)]
    private static int Silent(int number, string text) => number;

    [Logged(Level = LogLevel.None)]
    private static ValueTask<int> SilentAsync(int number) => new(number);

    internal sealed record Visit([Mdc] int DogId, string Owner);

    internal class Desk
    {
        [Logged]
        public async Task<string> AdoptAsync([Mdc] int dogId, string owner, [Secret] string card) => await Task.Run(() => "Hugo");
    }

    internal sealed class NightDesk : Desk;

    [Logged]
    private static string IssueToken(SignUpForm form, string newPassword, CancellationToken cancellationToken) => "abc";

    [Logged(MaskCredentials = false)]
    private static void ShowAll(SignUpForm form, string newPassword)
    {
    }

    [Logged]
    private static void Greet(Member member, bool hasPassword)
    {
    }

    internal sealed class Member
    {
        public string PasswordHash { get; } = "c2FsdA";

        public DateTime PasswordChangedAt { get; } = DateTime.UnixEpoch;

        public int FailedPasswordAttempts { get; } = 3;

        public override string ToString() => "Member 103";
    }

    internal sealed record SignUpForm(string Name, string Password, Link Link);

    internal sealed record Link(string ApiKey);
}
