using System.Runtime.CompilerServices;

namespace Springwood.Components;

/// <summary>The attributes and attributed members of one class, each read once and only when asked for.</summary>
[UnconditionalSuppressMessage("Trimming", "IL2070", Justification = Trimming.Kept)]
[UnconditionalSuppressMessage("Trimming", "IL2075", Justification = Trimming.Kept)]
[UnconditionalSuppressMessage("Trimming", "IL2080", Justification = Trimming.Kept)]
internal sealed class ClassModel
{
    private const BindingFlags Declared = BindingFlags.Instance | BindingFlags.Static | BindingFlags.Public
        | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    private static readonly ConditionalWeakTable<Type, ClassModel> Known = [];

    private readonly Type _type;

    private ClassModel(Type type) => _type = type;

    public Attribute[] Attributes => field ??= MetaAttributes.Expand(_type.GetCustomAttributes(inherit: true));

    /// <summary>A base class's first. An override stands where the member that it overrides does.</summary>
    public ComponentMember[] Members => field ??= ReadMembers();

    public static ClassModel Of(Type type) => Known.GetOrAdd(type, static each => new(each));

    /// <summary>A public or private method that takes nothing but a cancellation token.</summary>
    public ComponentMember? Method(string name) =>
        (from type in (Type[])[.. Lineage(_type), .. _type.GetInterfaces()]
         from method in type.GetMethods(Declared & ~BindingFlags.Static)
         where method.Name == name && !method.IsGenericMethod
         where method.GetParameters().All(parameter => parameter.ParameterType == typeof(CancellationToken))
         select new ComponentMember(method, [])).FirstOrDefault();

    public IEnumerable<PropertyInfo> Properties() => _type.GetProperties(BindingFlags.Instance | BindingFlags.Public)
        .Where(property => property.GetIndexParameters().Length == 0);

    public Type[] Interfaces() => _type.GetInterfaces();

    public static IEnumerable<Type> Lineage(Type? type)
    {
        for (; type is not null; type = type.BaseType)
        {
            yield return type;
        }
    }

    private static (Type?, string)? SlotOf(MemberInfo member) =>
        (member as MethodInfo ?? (member as PropertyInfo)?.GetAccessors(nonPublic: true)[0]) is { IsVirtual: true } method
            ? (method.GetBaseDefinition().DeclaringType, member.ToString()!)
            : null;

    private ComponentMember[] ReadMembers()
    {
        List<ComponentMember> members = [];
        foreach (var type in Lineage(_type).TakeWhile(type => !TypeNames.IsPlatform(type)).Reverse())
        {
            foreach (var member in (MemberInfo[])[.. type.GetFields(Declared), .. type.GetProperties(Declared),
                .. type.GetMethods(Declared)])
            {
                if (MetaAttributes.Expand(Attribute.GetCustomAttributes(member, inherit: true)) is { Length: > 0 } attributes)
                {
                    int overridden = SlotOf(member) is { } slot ? members.FindIndex(other => SlotOf(other.Info) == slot) : -1;
                    if (overridden < 0)
                    {
                        members.Add(new(member, attributes));
                    }
                    else
                    {
                        // The base's member calls the override, and has both accessors where the override has one.
                        members[overridden] = new(members[overridden].Info, attributes);
                    }
                }
            }
        }

        return [.. members];
    }
}
