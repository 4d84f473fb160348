using System.Text.Json;

namespace Springwood.History;

/// <summary>
/// The fields of a JSON event, flat, and under the names that the code gave them, wherever the form has put them.
/// </summary>
internal sealed class FieldList
{
    private readonly List<Field> _fields = [];

    public int Count => _fields.Count;

    public Field this[int index] => _fields[index];

    /// <summary>Adds an object's members. Those of an object inside it get a dotted name.</summary>
    public void AddMembers(JsonElement owner, string prefix, bool isNested)
    {
        foreach (var member in owner.EnumerateObject())
        {
            Add(prefix.Length == 0 ? member.Name : prefix + member.Name, member.Value, isNested);
        }
    }

    public void Add(string key, JsonElement value, bool isNested)
    {
        if (value.ValueKind == JsonValueKind.Object)
        {
            AddMembers(value, key + ".", isNested);
        }
        else if (value.ValueKind != JsonValueKind.Null)
        {
            _fields.Add(new Field(key, value, isNested));
        }
    }

    /// <summary>Removes and returns the first of some fields that the form itself has written.</summary>
    public Field? Take(string[] keys)
    {
        foreach (string key in keys)
        {
            for (int i = 0; i < _fields.Count; i++)
            {
                var field = _fields[i];
                if (field.Key == key && !field.IsNested)
                {
                    _fields.RemoveAt(i);
                    return field;
                }
            }
        }

        return null;
    }

    public Field? Find(string key)
    {
        foreach (var field in _fields)
        {
            if (field.Key == key)
            {
                return field;
            }
        }

        return null;
    }

    public void Remove(Field field) => _fields.Remove(field);

    /// <summary>One value.</summary>
    /// <param name="key">Its name.</param>
    /// <param name="value">Anything but an object or null.</param>
    /// <param name="isNested">Whether it stood among the context or the arguments, and so is no field of the form's own.</param>
    internal sealed class Field(string key, JsonElement value, bool isNested)
    {
        public string Key { get; set; } = key;

        public bool IsNested => isNested;

        public bool IsString => value.ValueKind == JsonValueKind.String;

        public string Text { get => field ??= JsonEvent.TextOf(value); set; }

        /// <summary>The text, where an array stands for its lines.</summary>
        public string Lines => value.ValueKind == JsonValueKind.Array ? JoinLines() : Text;

        private string JoinLines() => string.Join('\n', value.EnumerateArray().Select(JsonEvent.TextOf));
    }
}
