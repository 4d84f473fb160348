using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Springwood.Values;

/// <summary>Estimates the bytes that an object keeps alive, from a bounded look at its fields. It runs no user code.</summary>
[UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "Fields that were trimmed only make an estimate lower.")]
[UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "Fields that were trimmed only make an estimate lower.")]
internal sealed class ObjectSize
{
    private const int LargestSmall = 8 * 1024;
    private const int MostInSmall = 64;
    private const int MostInException = 256;
    private const int MaxDepth = 10;
    private const int SampledElements = 16;
    private const int Header = 24;

    private static readonly ConditionalWeakTable<Type, Layout> Layouts = [];

    [ThreadStatic]
    private static ObjectSize? t_current;

    private readonly object?[] _seen = new object?[MostInException];
    private int _count;
    private int _most;
    private bool _isPartial;

    /// <summary>
    /// The size of an object that a copy of an event may keep; null if it is large, or too much to look through.
    /// </summary>
    public static int? OfSmall(object value)
    {
        var size = t_current ??= new ObjectSize();
        double bytes = size.Measure(value, MostInSmall);
        return size._isPartial || bytes > LargestSmall ? null : (int)bytes;
    }

    /// <summary>With its message, data and causes.</summary>
    public static long Of(Exception exception)
    {
        double bytes = (t_current ??= new ObjectSize()).Measure(exception, MostInException);
        if (!RuntimeFeature.IsDynamicCodeSupported)
        {
            // Native AOT shows none of an exception's fields.
            bytes += sizeof(char) * (double)(ExceptionText.MessageOf(exception)?.Length ?? 0);
        }

        return (long)Math.Min(bytes, int.MaxValue);
    }

    private static Layout LayoutOf(Type type)
    {
        const BindingFlags Own = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;
        var fields = new List<FieldInfo>();
        for (var level = type; level is not null; level = level.BaseType)
        {
            fields.AddRange(level.GetFields(Own));
        }

        int bytes = type.IsValueType ? RuntimeHelpers.SizeOf(type.TypeHandle) : fields.Count * sizeof(long);
        return new(bytes, [.. fields.Where(field => !type.IsPrimitive && HasReferences(field.FieldType))]);
    }

    private static bool HasReferences(Type type)
    {
        if (type.IsPrimitive || type.IsEnum || type.IsPointer || type.IsFunctionPointer)
        {
            return false;
        }

        return !type.IsValueType || Layouts.GetOrAdd(type, LayoutOf).References.Length > 0;
    }

    private double Measure(object value, int most)
    {
        _most = most;
        _isPartial = false;
        try
        {
            return Visit(value, 0);
        }
        catch (Exception exception) when (exception is NotSupportedException or TypeLoadException or IOException)
        {
            _isPartial = true;
            return 0;
        }
        finally
        {
            Array.Clear(_seen, 0, _count);
            _count = 0;
        }
    }

    private double Visit(object? value, int depth)
    {
        if (value is string text)
        {
            return Header + (sizeof(char) * (double)text.Length);
        }

        // Types and methods are alive in any case.
        if (value is null or MemberInfo || WasSeen(value))
        {
            return 0;
        }

        bool goesOn = _count < _most && depth < MaxDepth;
        if (goesOn)
        {
            _seen[_count++] = value;
        }

        if (value is Array array)
        {
            return Header + VisitArray(array, depth, goesOn);
        }

        var layout = Layouts.GetOrAdd(value.GetType(), LayoutOf);
        _isPartial |= !goesOn;
        double bytes = Header + layout.Bytes;
        foreach (var field in goesOn ? layout.References : [])
        {
            bytes += Visit(field.GetValue(value), depth + 1);
        }

        return bytes;
    }

    private double VisitArray(Array array, int depth, bool goesOn)
    {
        var element = array.GetType().GetElementType()!;
        int each = element.IsValueType ? Layouts.GetOrAdd(element, LayoutOf).Bytes : sizeof(long);
        double bytes = (double)array.LongLength * each;
        if (!HasReferences(element) || array.LongLength == 0)
        {
            return bytes;
        }

        // The least of a long array's first elements stands for the others, since the very first also has what they all share.
        int sampled = array.Length <= MostInSmall ? array.Length : SampledElements;
        _isPartial |= !goesOn || !array.GetType().IsSZArray || sampled < array.Length;
        double? least = null;
        for (int i = 0; i < sampled && goesOn && array.GetType().IsSZArray; i++)
        {
            double size = Visit(array.GetValue(i), depth + 1);
            least = Math.Min(least ?? size, size);
            bytes += size;
        }

        return bytes + ((least ?? 0) * (array.Length - sampled));
    }

    private bool WasSeen(object value)
    {
        foreach (object? seen in _seen.AsSpan(0, _count))
        {
            if (ReferenceEquals(seen, value))
            {
                return true;
            }
        }

        return false;
    }

    private sealed record Layout(int Bytes, FieldInfo[] References);
}
