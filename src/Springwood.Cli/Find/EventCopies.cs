using System.Runtime.InteropServices;

namespace Springwood.Cli.Find;

/// <summary>
/// Tells an event that another log has given already: a text file beside a JSON file, or a file of errors beside one of all.
/// Alike events of one log are so many events, so an event counts as often as the log that has it most often.
/// </summary>
internal sealed class EventCopies
{
    private const int MostRemembered = 100_000;

    private readonly Dictionary<(long Millisecond, EventFingerprint Event), int> _inLog = [];
    private readonly Dictionary<(long Millisecond, int Likeness, int Content, bool IsJson), int> _mostInOneLog = [];
    private readonly Dictionary<(long Millisecond, int Likeness, bool IsJson), int> _inForm = [];

    /// <summary>How many copies it has met.</summary>
    public long Count { get; private set; }

    public bool IsCopy(long ticks, EventFingerprint? fingerprint)
    {
        if (fingerprint is null)
        {
            return false;
        }

        if (_inLog.Count + _inForm.Count >= MostRemembered)
        {
            Forget();
        }

        long millisecond = ticks / TimeSpan.TicksPerMillisecond;
        bool isCopy = IsInAnotherLog(millisecond, fingerprint) || IsInTheOtherForm(millisecond, fingerprint);
        Count += isCopy ? 1 : 0;
        return isCopy;
    }

    public void Forget()
    {
        _inLog.Clear();
        _mostInOneLog.Clear();
        _inForm.Clear();
    }

    private static int Increment<TKey>(Dictionary<TKey, int> counts, TKey key)
        where TKey : notnull => ++CollectionsMarshal.GetValueRefOrAddDefault(counts, key, out _);

    private bool IsInAnotherLog(long millisecond, EventFingerprint fingerprint)
    {
        if (fingerprint.Content == 0)
        {
            return false;
        }

        var key = (millisecond, fingerprint.Likeness, fingerprint.Content, fingerprint.IsJson);
        int count = Increment(_inLog, (millisecond, fingerprint));
        if (count <= _mostInOneLog.GetValueOrDefault(key))
        {
            return true;
        }

        _mostInOneLog[key] = count;
        return false;
    }

    private bool IsInTheOtherForm(long millisecond, EventFingerprint fingerprint) =>
        Increment(_inForm, (millisecond, fingerprint.Likeness, fingerprint.IsJson))
        <= _inForm.GetValueOrDefault((millisecond, fingerprint.Likeness, !fingerprint.IsJson));
}
