namespace Springwood.History;

/// <summary>
/// The ids of one piece of work, as a search learns them. They are only added to, so an event is found exactly once if each place
/// is searched for each id once, and the event is taken for the first of its ids. Any thread may use it.
/// </summary>
internal sealed class Story
{
    public const int MaxIds = 500;
    public const int MaxRounds = 10;

    private const int MaxIdLength = 256;
    private const int ShortestAbsentId = 16;

    private readonly Lock _lock = new();
    private readonly SearchProgress _progress;
    private readonly List<string> _ids = [];
    private readonly List<int> _rounds = [];
    private readonly Dictionary<string, int> _places = [];

    // The requestIds that were first seen beside a runId. Each is a connection's, which all its calls share.
    private readonly HashSet<string> _connections = [];

    // The trace of each requestId that was first seen beside one. A caller may give that id to other requests too.
    private readonly Dictionary<string, string> _traces = [];

    public Story(IReadOnlyList<string> ids, SearchProgress progress)
    {
        _progress = progress;
        foreach (string id in ids)
        {
            // An Activity that has no ids prints zeros, but a caller may well number its requests from 0.
            if (id.Length > 0 && (id.Length < ShortestAbsentId || !IsAbsent(id)))
            {
                Add(id, round: 1);
            }
        }
    }

    public int Count
    {
        get
        {
            lock (_lock)
            {
                return _ids.Count;
            }
        }
    }

    public string[] Between(int from, int to)
    {
        lock (_lock)
        {
            return _ids.GetRange(from, to - from).ToArray();
        }
    }

    /// <summary>
    /// Takes an event that a search for the ids in a range has found, unless an earlier id finds it, and learns its ids.
    /// </summary>
    public bool Take(LogEntry entry, int from, int to)
    {
        lock (_lock)
        {
            int first = FirstPlaceOf(entry);
            if (first < from || first >= to)
            {
                return false;
            }

            Learn(entry, _rounds[first] + 1);
            return true;
        }
    }

    private static bool IsAbsent(string id) => id == "null" || !id.AsSpan().ContainsAnyExcept('0', '-', ' ');

    private static bool IsId(string key) => Array.IndexOf(IdKeys.All, key) >= 0;

    private static string? TraceOf(LogEntry entry) => entry.Find(IdKeys.Trace) is { } id && !IsAbsent(id) ? id : null;

    private int FirstPlaceOf(LogEntry entry)
    {
        bool isCall = entry.Find(IdKeys.Run) is not null && _connections.Contains(entry.Find(IdKeys.Request) ?? "");
        string? reused = ReusedRequestOf(entry);
        int first = int.MaxValue;
        for (int i = 0; i < entry.Fields.Count; i++)
        {
            var (key, id) = entry.Fields[i];
            if (IsId(key) && !(key == IdKeys.Request && id == reused) && _places.TryGetValue(id, out int place))
            {
                // A connection's other calls may share its trace too.
                bool isConnections = isCall && key is IdKeys.Request or IdKeys.Trace && _rounds[place] > 1;
                first = isConnections ? first : Math.Min(first, place);
            }
        }

        if (reused is not null && first == int.MaxValue)
        {
            _progress.AddGap(
                $"Events of other traces have the requestId \"{reused}\" too, and are left out. That id finds them all.");
        }

        return first;
    }

    /// <summary>An event's requestId, if the story has it from another trace. A hub call may begin a trace of its own.</summary>
    private string? ReusedRequestOf(LogEntry entry) =>
        entry.Find(IdKeys.Request) is { } request && _traces.TryGetValue(request, out string? own)
            && TraceOf(entry) is { } trace && trace != own && entry.Find(IdKeys.Run) is null
            ? request
            : null;

    private void Learn(LogEntry entry, int round)
    {
        string? request = entry.Find(IdKeys.Request);
        bool isNewRequest = request is not null && !_places.ContainsKey(request);
        if (isNewRequest && entry.Find(IdKeys.Run) is not null)
        {
            _connections.Add(request!);
        }

        for (int i = 0; i < entry.Fields.Count; i++)
        {
            var (key, id) = entry.Fields[i];
            if (IsId(key) && id.Length <= MaxIdLength && !IsAbsent(id) && !_connections.Contains(id))
            {
                Add(id, round);
            }
        }

        if (isNewRequest && _places.ContainsKey(request!) && TraceOf(entry) is { } trace)
        {
            _traces[request!] = trace;
        }
    }

    private void Add(string id, int round)
    {
        if (_places.ContainsKey(id))
        {
            return;
        }

        if (_ids.Count == MaxIds)
        {
            _progress.AddGap($"This work has more than {MaxIds} ids, and the others were not followed.");
        }
        else if (round > MaxRounds)
        {
            _progress.AddGap($"Ids were followed for {MaxRounds} rounds, and this work leads on from there.");
        }
        else
        {
            _places.Add(id, _ids.Count);
            _ids.Add(id);
            _rounds.Add(round);
        }
    }
}
