using Springwood.Values;

namespace Springwood.Logging.Layouts;

/// <summary>Writes the context as typed fields, rendered once for each context, and then the activity's ids.</summary>
/// <param name="fixedNames">The object's other fields. The set is complete before the first event.</param>
/// <param name="keys">The keys to write. The ids count as the keys <c>traceId</c> and <c>spanId</c>.</param>
internal sealed class ContextFields(HashSet<string> fixedNames, KeySelection keys) : PatternConverter
{
    private readonly string? _traceName = keys.NameOf("traceId");
    private readonly string? _spanName = keys.NameOf("spanId");
    private readonly ulong _idBits = FieldNames.BitOf(keys.NameOf("traceId")) | FieldNames.BitOf(keys.NameOf("spanId"));

    public override void Format(LogEvent logEvent, LogBuffer output)
    {
        if (logEvent.Context.Count > 0)
        {
            var rendering = RenderingOf(logEvent.Context, output);
            output.Append(rendering.Text);
        }

        if (logEvent.Activity is not null)
        {
            WriteId(_traceName, logEvent.TraceId, logEvent.Context, output);
            WriteId(_spanName == _traceName ? null : _spanName, logEvent.SpanId, logEvent.Context, output);
        }
    }

    /// <summary>False if it surely writes none of some names, which are given by their <see cref="FieldNames.BitOf"/>.</summary>
    public bool MayHoldAny(LogEvent logEvent, ulong nameBits, LogBuffer scratch)
    {
        ulong own = logEvent.Context.Count == 0 ? 0 : RenderingOf(logEvent.Context, scratch).NameBits;
        return ((own | _idBits) & nameBits) != 0;
    }

    /// <summary>Whether this writes a field of that name. <paramref name="scratch"/> is left as it was.</summary>
    public bool Holds(LogEvent logEvent, string name, LogBuffer scratch) =>
        IndexOf(logEvent.Context, name, scratch) >= 0
        || (logEvent.Activity is not null && (name == _traceName || name == _spanName));

    /// <summary>Writes the value that a name has, or would have if no fixed field had taken it.</summary>
    public void WriteValue(LogEvent logEvent, string name, LogBuffer output)
    {
        var context = logEvent.Context;
        var index = IndexOf(context, name, output);
        if (index < 0 && fixedNames.Contains(name) && keys.NameOf(name) == name)
        {
            index = context.IndexOf(name);
        }

        if (index >= 0)
        {
            context.Entries[index].WriteJson(output);
        }
        else if (logEvent.Activity is not null && !fixedNames.Contains(name) && (name == _traceName || name == _spanName))
        {
            output.AppendJsonString(name == _traceName ? logEvent.TraceId : logEvent.SpanId);
        }
    }

    private int IndexOf(LogContext context, string name, LogBuffer scratch) =>
        context.Count == 0 ? -1
        : RenderingOf(context, scratch).Names is { } names ? Array.IndexOf(names, name)
        : context.IndexOf(name);

    private void WriteId(string? name, string? id, LogContext context, LogBuffer output)
    {
        if (name is not null && id is not null && !fixedNames.Contains(name) && IndexOf(context, name, output) < 0)
        {
            FieldNames.Write(name, output);
            output.AppendJsonString(id);
            output.Append((byte)',');
        }
    }

    private Rendering RenderingOf(LogContext context, LogBuffer scratch) =>
        context.Cache.Find<Rendering>(this) ?? context.Cache.Add(this, Render(context, scratch));

    private Rendering Render(LogContext context, LogBuffer scratch)
    {
        var names = KeepsEveryKey(context) ? null : ChooseNames(context);
        var start = scratch.Length;
        ulong nameBits = 0;
        for (var i = 0; i < context.Count; i++)
        {
            if ((names is null ? context.Entries[i].Key : names[i]) is { } name)
            {
                nameBits |= FieldNames.BitOf(name);
                FieldNames.Write(name, scratch);
                context.Entries[i].WriteJson(scratch);
                scratch.Append((byte)',');
            }
        }

        var text = scratch.Written[start..].ToArray();
        scratch.Truncate(start);
        return new Rendering(text, names, nameBits);
    }

    private bool KeepsEveryKey(LogContext context)
    {
        foreach (var entry in context.Entries)
        {
            if (fixedNames.Contains(entry.Key) || keys.NameOf(entry.Key) != entry.Key)
            {
                return false;
            }
        }

        return true;
    }

    // A key that can have its own name gets it before any stand-in is handed out.
    private string?[] ChooseNames(LogContext context)
    {
        string?[] wanted = [.. context.Select(pair => keys.NameOf(pair.Key))];
        var taken = new HashSet<string>(fixedNames);
        var names = Array.ConvertAll(wanted, name => name is not null && taken.Add(name) ? name : null);
        for (var i = 0; i < names.Length; i++)
        {
            for (var attempt = 1; names[i] is null && wanted[i] is { } name; attempt++)
            {
                var variant = FieldNames.Variant(FieldNames.ContextPrefix, name, attempt);
                names[i] = taken.Add(variant) ? variant : null;
            }
        }

        return names;
    }

    /// <summary>The fields, and each entry's name unless all are the keys themselves.</summary>
    private sealed record Rendering(byte[] Text, string?[]? Names, ulong NameBits);
}
