namespace Springwood.Components.Tests;

public sealed class QueuedSecretTests : Scene
{
    [Secret]
    internal static readonly MdcKey<string> KennelPin = new("kennelPin");

    [Fact]
    public async Task A_queued_events_subscriber_reads_a_secret_key_and_the_log_masks_it()
    {
        await using var provider = Build(typeof(Locked));

        using (Mdc.Push(KennelPin, "1234"))
        {
            await provider.GetService<IEventBus>().EnqueueAsync(1);
        }

        await provider.StopComponentsAsync();
        Assert.Matches(@"^1234, kennelPin=\*\*\*, runId=\w+$", Journal.ToString());
    }

    private static class Locked
    {
        [Component]
        public sealed class Door(Journal journal)
        {
            [Subscribe]
            private void On(int number) => journal.Add($"{Mdc.Get(KennelPin)}, {Mdc.Current}");
        }
    }
}
