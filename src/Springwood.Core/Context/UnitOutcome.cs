using Springwood.Context;

namespace Springwood;

/// <summary>What has gone wrong in a unit of work. A unit in which nothing does never gets this feature.</summary>
internal static class UnitOutcome
{
    extension(MdcUnit unit)
    {
        /// <summary>Whether an exception was thrown in it, which may yet be logged further out.</summary>
        public bool HasThrown
        {
            get => unit.Features.Get<Outcome>() is { HasThrown: true };
            set => OutcomeOf(unit, create: value)?.HasThrown = value;
        }

        /// <summary>Whether it has logged an error, or is a request that is answered with one.</summary>
        public bool HasFailed
        {
            get => unit.Features.Get<Outcome>() is { HasFailed: true };
            set => OutcomeOf(unit, create: value)?.HasFailed = value;
        }

        /// <summary>Whether its errors were all left out as repeats, so that its recorded events stay unwritten.</summary>
        public bool IsMuted
        {
            get => unit.Features.Get<Outcome>() is { IsMuted: true };
            set => OutcomeOf(unit, create: value)?.IsMuted = value;
        }
    }

    private static Outcome? OutcomeOf(MdcUnit unit, bool create)
    {
        var outcome = unit.Features.Get<Outcome>();
        return outcome is null && create ? unit.Features.GetOrAdd(new Outcome()) : outcome;
    }

    private sealed class Outcome : IUnitFeature
    {
        public bool HasThrown { get; set; }

        public bool HasFailed { get; set; }

        public bool IsMuted { get; set; }

        public void End(MdcUnit unit)
        {
            if (HasThrown && unit.Parent is { } parent)
            {
                parent.HasThrown = true;
            }
        }
    }
}
