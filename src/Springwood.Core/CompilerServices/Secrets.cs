using System.ComponentModel;
using Springwood.Routing;
using Springwood.Values;

namespace Springwood.CompilerServices;

/// <summary>What the compiler has found to be secret. Generated code fills this before its assembly's own code runs.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Secrets
{
    /// <summary>Some type has a secret member, so logged objects are to be searched.</summary>
    public static void InMembers() => SecretRules.ExpectMarks();

    /// <summary>A context key is secret.</summary>
    public static void InKey(string key, Attribute mark) => SecretRules.AddKey(key, mark);

    /// <summary>A hole of an interpolated log call, which spans the given lines, is secret.</summary>
    public static void InHole(string fileName, int firstLine, int lastLine, string expression, Attribute mark)
    {
        for (int line = firstLine; line <= lastLine; line++)
        {
            SecretRules.AddHole(fileName, line, expression, mark);
        }
    }

    /// <summary>A hole of an ordinary message template is secret.</summary>
    public static void InTemplate(string template, string hole, Attribute mark) =>
        SecretRules.AddTemplateHole(template, hole, mark);

    /// <summary>What is left of a secret value.</summary>
    public static string? Hide(Attribute mark, object? value) =>
        value is null ? null : Masking.Hide(Destinations.RulesOfFlow, mark, value);
}
