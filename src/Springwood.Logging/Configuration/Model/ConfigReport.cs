namespace Springwood.Logging.Configuration;

/// <summary>Collects all that there is to say about a configuration, so that one pass shows every mistake.</summary>
internal sealed class ConfigReport
{
    private const int MaxMessages = 500;

    private readonly List<StatusMessage> _messages = [];
    private int _unknownClasses;

    public IReadOnlyList<StatusMessage> Messages => _messages;

    public int Errors { get; private set; }

    /// <summary>Whether further messages are left out, so that no work need go into them.</summary>
    public bool IsFull => _messages.Count >= MaxMessages;

    /// <summary>The end of a sentence that offers the nearest valid name, or nothing if none is near.</summary>
    public static string Suggest(string name, IEnumerable<string> valid) =>
        Spelling.Nearest(name, valid) is { } nearest ? $" Did you mean \"{nearest}\"?" : "";

    /// <summary>A user's text in quotes, cut to a length that a message can carry.</summary>
    public static string Quote(string text) => text.Length <= 200 ? $"\"{text}\"" : $"\"{text[..200]}…\"";

    public void Error(ConfigPlace place, string text) => Add(new(StatusLevel.Error, text, place));

    public void Warn(ConfigPlace place, string text) => Add(new(StatusLevel.Warning, text, place));

    public void Note(ConfigPlace place, string text) => Add(new(StatusLevel.Note, text, place));

    /// <summary>An error that a class of Java's or of a missing library causes.</summary>
    public void UnknownClass(ConfigPlace place, string text)
    {
        _unknownClasses++;
        Error(place, text);
    }

    /// <summary>Runs a step that nothing depends on. If it meets an unknown class, its errors get a lower level.</summary>
    public void TolerateUnknownClass(StatusLevel level, Action step)
    {
        int first = _messages.Count;
        int errors = Errors;
        int unknownClasses = _unknownClasses;
        step();
        if (_unknownClasses == unknownClasses)
        {
            return;
        }

        Errors = errors;
        for (int i = first; i < _messages.Count; i++)
        {
            if (_messages[i] is { Level: StatusLevel.Error } error)
            {
                _messages[i] = new(level, $"{error.Text} That is no error while no logger writes to it.", error.Place);
            }
        }
    }

    public void Add(StatusMessage message)
    {
        bool isError = message.Level == StatusLevel.Error;
        Errors += isError ? 1 : 0;
        if ((!IsFull || (isError && Errors == 1)) && !_messages.Contains(message))
        {
            _messages.Add(message);
            if (_messages.Count == MaxMessages)
            {
                _messages.Add(
                    new(StatusLevel.Warning, $"there are {MaxMessages} messages, and no more are shown.", message.Place));
            }
        }
    }
}
