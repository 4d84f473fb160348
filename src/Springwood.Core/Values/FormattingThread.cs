namespace Springwood.Values;

/// <summary>What a thread has met while turning values into text.</summary>
internal sealed class FormattingThread
{
    [ThreadStatic]
    private static FormattingThread? t_current;

    public static FormattingThread Current => t_current ??= new FormattingThread();

    /// <summary>How many times formatting has gone into user code without coming back.</summary>
    public int InUserCode { get; set; }

    /// <summary>
    /// Goes up whenever formatting meets a secret, by which a caller learns that the object must not be passed on.
    /// </summary>
    public int Redactions { get; set; }

    /// <summary>Goes up whenever formatting leaves a lazy sequence alone, which another library might run.</summary>
    public int LazySequences { get; set; }

    /// <summary>Changes with either reason to pass on only an object's text.</summary>
    public int Withheld => Redactions + LazySequences;

    public bool IsInRedactor { get; set; }
}
