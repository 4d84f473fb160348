using System.Runtime.CompilerServices;
using Springwood.Context;

namespace Springwood;

/// <summary>
/// A stretch of a flow that is in one transaction, or in none because it is suppressed, over the stretches around it. A job or
/// message that begins inside one is not part of it, but an awaited event is.
/// </summary>
internal abstract class TransactionFrame(TransactionHooks? hooks) : IDisposable
{
    private static readonly AsyncLocal<TransactionFrame?> Top = new();
    private static readonly ConditionalWeakTable<UnitServices, TransactionFrame> OfUnits = [];

    private readonly UnitServices? _unit = UnitServices.Current;

    public static TransactionFrame? Innermost => Top.Value;

    /// <summary>Null where this stands for no transaction.</summary>
    public TransactionHooks? Hooks => hooks;

    public TransactionFrame? Outer { get; private set; }

    /// <summary>The name of the manager whose transaction it is in, or suppresses.</summary>
    public string? ManagerName
    {
        get => hooks?.ManagerName ?? field;
        init;
    }

    /// <summary>Whether its transaction has ended under work that belonged in it. That work must not go on without one.</summary>
    public abstract bool IsStranded { get; }

    private bool IsOver => hooks is { HasEnded: true } && !IsStranded;

    /// <summary>The innermost frame of this flow that still counts, and matches.</summary>
    public static TransactionFrame? Find<TState>(TState state, Func<TransactionFrame, TState, bool> matches)
    {
        for (var frame = Top.Value; frame is not null; frame = frame.Outer)
        {
            if (!frame.IsOver && UnitServices.Continues(frame._unit) && matches(frame, state))
            {
                return frame;
            }
        }

        for (var unit = UnitServices.Current; unit is not null; unit = (unit.Provider as IAwaitedWork)?.Caller)
        {
            if (OfUnits.TryGetValue(unit, out var shared) && !shared.IsOver && matches(shared, state))
            {
                return shared;
            }
        }

        return null;
    }

    /// <summary>The transactions of the innermost frame of each manager.</summary>
    public static TransactionHooks[] FindActive()
    {
        if (Find(0, static (_, _) => true) is null)
        {
            return [];
        }

        List<TransactionFrame> frames = [];
        Find(frames, static (frame, found) =>
        {
            found.Add(frame);
            return false;
        });
        return [.. frames.DistinctBy(frame => frame.ManagerName).Select(frame => frame.Hooks).OfType<TransactionHooks>()];
    }

    /// <summary>Makes this the flow's innermost frame, until it is disposed.</summary>
    public void Enter()
    {
        // A frame that an asynchronous method has ended is still in its caller's flow, and a loop would pile them up.
        var outer = Top.Value;
        while (outer is { IsOver: true })
        {
            outer = outer.Outer;
        }

        Outer = outer;
        Top.Value = this;
    }

    /// <summary>
    /// Shows this frame to its whole unit of work. What an asynchronous method enters is hidden from its caller, who goes on in
    /// the transaction that the method has begun.
    /// </summary>
    public void ShareWithUnit()
    {
        if (_unit is not null)
        {
            OfUnits.AddOrUpdate(_unit, this);
        }
    }

    public void Dispose() => Top.Value = Outer;
}
