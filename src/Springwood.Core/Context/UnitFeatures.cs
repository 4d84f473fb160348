using System.Runtime.CompilerServices;

namespace Springwood.Context;

/// <summary>Something that a higher layer keeps with a unit of work.</summary>
internal interface IUnitFeature
{
    /// <summary>Whether a unit that begins inside this feature's unit has it too.</summary>
    bool IsInherited => false;

    /// <summary>The unit has ended.</summary>
    void End(MdcUnit unit)
    {
    }
}

/// <summary>The features of a unit, by their type. They lie in the unit itself, so having one allocates nothing.</summary>
internal struct UnitFeatures
{
    /// <summary>How many types of feature there can be in a process.</summary>
    private const int Capacity = 6;

    private static int s_types;

    private Slots _slots;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T? Get<T>()
        where T : class, IUnitFeature => Unsafe.As<T>(Volatile.Read(ref _slots[Slot<T>.Index]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set<T>(T? feature)
        where T : class, IUnitFeature => Volatile.Write(ref _slots[Slot<T>.Index], feature);

    /// <summary>Sets a feature unless another thread was first, and returns the one that the unit has now.</summary>
    public T GetOrAdd<T>(T feature)
        where T : class, IUnitFeature =>
        Unsafe.As<T>(Interlocked.CompareExchange(ref _slots[Slot<T>.Index], feature, null)) ?? feature;

    public void Inherit(in UnitFeatures outer)
    {
        for (int i = 0; i < Capacity; i++)
        {
            if (outer._slots[i] is { IsInherited: true } feature)
            {
                _slots[i] = feature;
            }
        }
    }

    public readonly void End(MdcUnit unit)
    {
        for (int i = 0; i < Capacity; i++)
        {
            _slots[i]?.End(unit);
        }
    }

    private static int NextIndex()
    {
        int index = Interlocked.Increment(ref s_types) - 1;
        return index < Capacity
            ? index
            : throw new InvalidOperationException($"A unit has room for {Capacity} types of feature. Raise the capacity.");
    }

    private static class Slot<T>
    {
        public static readonly int Index = NextIndex();
    }

    [InlineArray(Capacity)]
    private struct Slots
    {
        private IUnitFeature? _first;
    }
}
