using Springwood.Context;

namespace Springwood;

/// <summary>Pushed values. Disposing takes them out of the current flow; doing so twice, or out of order, is harmless.</summary>
public readonly struct MdcScope : IDisposable
{
    private readonly Frame? _frame;
    private readonly ExecutionContext? _before;
    private readonly ExecutionContext? _after;

    internal MdcScope(Frame frame, ExecutionContext? before, ExecutionContext? after)
    {
        _frame = frame;
        _before = before;
        _after = after;
    }

    /// <summary>Ends the push.</summary>
    public void Dispose()
    {
        _frame?.MarkEnded();

        // If no async-local has been set since the push, going back to the earlier execution context allocates nothing.
        if (_before is not null && ReferenceEquals(ExecutionContext.Capture(), _after))
        {
            ExecutionContext.Restore(_before);
        }
        else if (_frame is not null)
        {
            Flow.Remove(_frame);
        }
    }
}
