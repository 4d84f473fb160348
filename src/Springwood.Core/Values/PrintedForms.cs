using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Springwood.Values;

/// <summary>What a type's <c>ToString</c> is known to show.</summary>
internal enum PrintedForm
{
    /// <summary>Anything, in any way.</summary>
    Unknown,

    /// <summary>The own text of its members or items, as a record, a tuple or a JSON document does.</summary>
    Members,

    /// <summary>The type's name.</summary>
    Name,
}

/// <summary>Finds the <see cref="PrintedForm"/> of a type.</summary>
[UnconditionalSuppressMessage("Trimming", "IL2070", Justification = Justification)]
[UnconditionalSuppressMessage("Trimming", "IL2075", Justification = Justification)]
internal static class PrintedForms
{
    private const string Justification = "A name is believed only where the text has it, and any other doubt masks more.";

    private static readonly ConditionalWeakTable<Type, StrongBox<PrintedForm>> Known = [];

    public static PrintedForm Of(Type type) => Known.GetOrAdd(type, static t => new(Find(t))).Value;

    private static PrintedForm Find(Type type)
    {
        if (PlatformTypes.IsPair(type) || PlatformTypes.IsTuple(type) || PlatformTypes.PrintsItsValue(type)
            || type == typeof(DictionaryEntry) || IsGenerated(type))
        {
            return PrintedForm.Members;
        }

        var method = type.GetMethod(nameof(ToString), Type.EmptyTypes);
        if (method is null || type.IsAssignableTo(typeof(IFormattable)))
        {
            return PrintedForm.Unknown;
        }

        if (method.DeclaringType == typeof(object) || method.DeclaringType == typeof(ValueType))
        {
            return PrintedForm.Name;
        }

        return IsGenerated(method) && GeneratesEveryMember(type) ? PrintedForm.Members : PrintedForm.Unknown;
    }

    private static bool GeneratesEveryMember(Type type)
    {
        const BindingFlags Own = BindingFlags.DeclaredOnly | BindingFlags.Instance | BindingFlags.NonPublic;
        for (var level = type; level is not null && !PlatformTypes.Contains(level); level = level.BaseType)
        {
            if (level.GetMethod("PrintMembers", Own, [typeof(System.Text.StringBuilder)]) is not { } method
                || !IsGenerated(method))
            {
                return false;
            }
        }

        return true;
    }

    private static bool IsGenerated(MemberInfo member) => member.IsDefined(typeof(CompilerGeneratedAttribute), inherit: false);
}
