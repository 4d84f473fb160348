namespace Springwood.Values;

/// <summary>Chooses the rules for the loggers of one host, engine or capture.</summary>
internal sealed class HostSecrets
{
    private volatile bool _isClosed;
    private SecretRules? _withRedactor;

    /// <summary>The host's own redactor of Microsoft's data classifications. It is set before any event comes.</summary>
    public Func<Attribute, string, string?>? Redactor { get; set; }

    public SecretRules? Rules
    {
        get
        {
            // A host closes before it takes its names away, so reading in the other order misses none.
            var current = SecretRules.Current;
            if (_isClosed)
            {
                return SecretRules.Lasting;
            }

            if (current is null || Redactor is null)
            {
                return current;
            }

            return _withRedactor is { } known && known.Version == current.Version
                ? known
                : _withRedactor = current.With(Redactor);
        }
    }

    /// <summary>From now on the names of every earlier host count, and the redactor, whose container is gone, does not.</summary>
    public void Close() => _isClosed = true;
}
