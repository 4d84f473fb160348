using System.Buffers;
using Springwood.Events;
using Springwood.Values;

namespace Springwood.Logging.Layouts;

/// <summary>Writes the arguments as typed fields. They yield their names to the fixed fields and to the context.</summary>
internal sealed class ArgumentFields(JsonObjectBuilder owner, KeySelection keys) : PatternConverter
{
    public override void Format(LogEvent logEvent, LogBuffer output)
    {
        if (logEvent.ArgumentCount == 0)
        {
            return;
        }

        if (logEvent.Interpolated is { } template && PlanOf(template) is { IsClear: true } plan
            && !MeetsContext(plan, logEvent, output))
        {
            foreach (var (index, _, encodedName) in plan.Fields)
            {
                encodedName.WriteTo(output);
                logEvent.WriteArgumentJson(index, output);
                output.Append((byte)',');
            }
        }
        else
        {
            WriteResolvingNames(logEvent, output);
        }
    }

    private Plan PlanOf(MessageTemplate template) =>
        template.Cache.Find<Plan>(this) ?? template.Cache.Add(this, MakePlan(template));

    private Plan MakePlan(MessageTemplate template)
    {
        var taken = new HashSet<string>(owner.Names);
        (int, string Name, Utf8Literal)[] fields =
        [
            .. template.Holes.Select((hole, index) => (index, name: keys.NameOf(hole.Name)))
                .Where(field => field.name is not null)
                .Select(field => (field.index, field.name!, new Utf8Literal(FieldNames.Encode(field.name!)))),
        ];
        return new Plan(fields, Array.TrueForAll(fields, field => taken.Add(field.Name)));
    }

    private bool MeetsContext(Plan plan, LogEvent logEvent, LogBuffer scratch)
    {
        if (owner.Context is not { } context || !context.MayHoldAny(logEvent, plan.NameBits, scratch))
        {
            return false;
        }

        foreach (var field in plan.Fields)
        {
            if (context.Holds(logEvent, field.Name, scratch))
            {
                return true;
            }
        }

        return false;
    }

    private void WriteResolvingNames(LogEvent logEvent, LogBuffer output)
    {
        // The names that the arguments ask for, and after them the stand-ins handed out so far.
        var count = logEvent.ArgumentCount;
        var names = ArrayPool<string?>.Shared.Rent(count * 2);
        var known = count;
        for (var i = 0; i < count; i++)
        {
            names[i] = keys.NameOf(logEvent.ArgumentName(i));
        }

        for (var i = 0; i < count; i++)
        {
            if (names[i] is not { } name)
            {
                continue;
            }

            var isTaken = IsTaken(name, logEvent, output);
            if (isTaken || Array.IndexOf(names, name, 0, i) >= 0)
            {
                if (IsWrittenAlready(logEvent, names, i, output))
                {
                    continue;
                }

                name = FindStandIn(isTaken ? FieldNames.ArgumentPrefix : "", name, names.AsSpan(0, known), logEvent, output);
                names[known++] = name;
            }

            FieldNames.Write(name, output);
            logEvent.WriteArgumentJson(i, output);
            output.Append((byte)',');
        }

        ArrayPool<string?>.Shared.Return(names);
    }

    private bool IsTaken(string name, LogEvent logEvent, LogBuffer scratch) =>
        owner.Names.Contains(name) || owner.Context?.Holds(logEvent, name, scratch) == true;

    private string FindStandIn(string prefix, string name, ReadOnlySpan<string?> known, LogEvent logEvent, LogBuffer scratch)
    {
        for (var attempt = 1; ; attempt++)
        {
            var variant = FieldNames.Variant(prefix, name, attempt);
            if (!known.Contains(variant) && !IsTaken(variant, logEvent, scratch))
            {
                return variant;
            }
        }
    }

    /// <summary>Whether the context or an earlier hole has this argument's name and value.</summary>
    private bool IsWrittenAlready(LogEvent logEvent, string?[] names, int index, LogBuffer scratch)
    {
        var start = scratch.Length;
        logEvent.WriteArgumentJson(index, scratch);
        var middle = scratch.Length;
        owner.Context?.WriteValue(logEvent, names[index]!, scratch);
        var found = TakeAndCompare(scratch, start, middle);
        for (var i = 0; i < index && !found; i++)
        {
            if (names[i] == names[index])
            {
                logEvent.WriteArgumentJson(i, scratch);
                found = TakeAndCompare(scratch, start, middle);
            }
        }

        scratch.Truncate(start);
        return found;
    }

    // Quotes are not compared: a route's "123" in the context and the argument 123 are one value.
    private static bool TakeAndCompare(LogBuffer scratch, int start, int middle)
    {
        var same = scratch.Length > middle
            && Unquote(scratch.Written[start..middle]).SequenceEqual(Unquote(scratch.Written[middle..]));
        scratch.Truncate(middle);
        return same;
    }

    private static ReadOnlySpan<byte> Unquote(ReadOnlySpan<byte> json) => json[0] == '"' ? json[1..^1] : json;

    /// <summary>A template's fields, and whether their names differ from one another and from the fixed ones.</summary>
    private sealed record Plan((int Index, string Name, Utf8Literal EncodedName)[] Fields, bool IsClear)
    {
        public ulong NameBits { get; } = Fields.Aggregate(0UL, (bits, each) => bits | FieldNames.BitOf(each.Name));
    }
}
