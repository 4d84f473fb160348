namespace Springwood.Logging.Layouts;

/// <summary>
/// Collects the fields of one JSON object and keeps their names apart. Each field writes a comma after itself, and the closing
/// brace takes the place of the last one.
/// </summary>
internal sealed class JsonObjectBuilder
{
    private readonly List<PatternConverter> _fields = [];
    private readonly HashSet<string> _names = [];
    private bool _hasArguments;

    /// <summary>The names of the fixed fields, also of those that some events lack.</summary>
    public IReadOnlySet<string> Names => _names;

    public ContextFields? Context { get; private set; }

    /// <summary>Adds a field, unless its name is null.</summary>
    public JsonObjectBuilder Add(string? name, PatternConverter value) =>
        name is null ? this : Append(new SequenceConverter(new LiteralConverter(Claim(name)), value, new LiteralConverter(",")));

    /// <summary>Adds a field that is left out when its value is nothing, null, or an empty string, array or object.</summary>
    public JsonObjectBuilder AddOptional(string? name, PatternConverter value)
    {
        if (name is null)
        {
            return this;
        }

        // The test comes first, so that most lines do not write the name only to take it back.
        return Append(value is JsonValues.Conditional conditional
            ? JsonValues.When(conditional.Test, new OptionalField(Claim(name), conditional.Value))
            : new OptionalField(Claim(name), value));
    }

    /// <summary>Adds fields to this object, or under a name to an inner one that is left out when empty.</summary>
    public JsonObjectBuilder Nest(string? name, Action<JsonObjectBuilder> fill)
    {
        var target = string.IsNullOrEmpty(name) ? this : new JsonObjectBuilder();
        fill(target);
        return target == this ? this : AddOptional(name, target.Build());
    }

    public JsonObjectBuilder AddProperties(IEnumerable<KeyValuePair<string, string>> properties)
    {
        foreach (var (name, value) in properties)
        {
            Add(name, JsonValues.Constant(value));
        }

        return this;
    }

    /// <summary>Adds a field for each context key. An object takes the context once.</summary>
    public JsonObjectBuilder AddContext(KeySelection keys) =>
        Context is null ? Append(Context = new ContextFields(_names, keys)) : this;

    /// <summary>Adds a field for each argument. An object takes the arguments once.</summary>
    public JsonObjectBuilder AddArguments(KeySelection keys)
    {
        var isFirst = !_hasArguments;
        _hasArguments = true;
        return isFirst ? Append(new ArgumentFields(this, keys)) : this;
    }

    /// <summary>Adds the arguments and the context under a system's rules.</summary>
    public JsonObjectBuilder AddFlat(FieldRules rules) => Append(new FlatFields(_names, rules));

    /// <summary>Keeps the context and the arguments from names that mean something to the reader.</summary>
    public JsonObjectBuilder Reserve(params string[] names)
    {
        _names.UnionWith(names);
        return this;
    }

    public SequenceConverter Build() => new([new LiteralConverter("{"), .. _fields, new Closing((byte)'}')]);

    private JsonObjectBuilder Append(PatternConverter field)
    {
        _fields.Add(field);
        return this;
    }

    private byte[] Claim(string name)
    {
        var free = name;
        for (var attempt = 2; !_names.Add(free); attempt++)
        {
            free = FieldNames.Variant("", name, attempt);
        }

        return FieldNames.Encode(free);
    }

    /// <summary>Ends an object or array whose members each end in a comma.</summary>
    internal sealed class Closing(byte bracket) : PatternConverter
    {
        public static void Write(LogBuffer output, byte bracket)
        {
            if (output.Written[^1] == ',')
            {
                output.Written[^1] = bracket;
            }
            else
            {
                output.Append(bracket);
            }
        }

        public override void Format(LogEvent logEvent, LogBuffer output) => Write(output, bracket);
    }

    private sealed class OptionalField(byte[] name, PatternConverter value) : PatternConverter
    {
        internal override ConverterInput Input => value.Input;

        public override void Format(LogEvent logEvent, LogBuffer output)
        {
            var start = output.Length;
            output.Append(name);
            value.Format(logEvent, output);
            var text = output.Written[(start + name.Length)..];
            if (text is [] or [(byte)'"' or (byte)'[' or (byte)'{', _] or [(byte)'n', ..])
            {
                output.Truncate(start);
            }
            else
            {
                output.Append((byte)',');
            }
        }
    }
}
