using System.Collections;
using Microsoft.EntityFrameworkCore.ChangeTracking;
using Microsoft.EntityFrameworkCore.Metadata;

namespace Springwood.EntityFrameworkCore;

/// <summary>
/// One entity as its context saw it at some moment. The entry is kept, since that of an owned entity or of a many-to-many link
/// cannot be had again from the object alone.
/// </summary>
internal sealed class TrackedEntity(EntityEntry earlier)
{
    private readonly EntityState _state = earlier.State;
    private readonly PropertyValues _current = earlier.CurrentValues.Clone();
    private readonly PropertyValues _original = earlier.OriginalValues.Clone();
    private readonly (object[] Targets, bool IsLoaded)[] _links =
        [.. earlier.Navigations.Select(link => (TargetsOf(link), link.IsLoaded))];

    private readonly UnmappedList[] _lists = UnmappedList.Of(earlier);
    private readonly IProperty[] _temporary = earlier.State == EntityState.Added
        ? [.. earlier.Properties.Where(each => each.IsTemporary).Select(each => each.Metadata)]
        : [];

    private readonly IProperty[] _unmodified = earlier.State == EntityState.Modified
        ? [.. earlier.Metadata.GetFlattenedProperties().Where(each => !each.IsKey() && !earlier.Property(each).IsModified)]
        : [];

    public EntityEntry Entry { get; set; } = earlier;

    public bool WasChanged => _state != EntityState.Unchanged;

    public void KeepChangesSince(TrackedEntity inner)
    {
        var saved = inner.Entry.OriginalValues;
        var changed = saved.Properties.Where(each => !each.GetValueComparer().Equals(saved[each], inner._original[each]));
        foreach (var property in changed)
        {
            _current[property] = _original[property] = saved[property];
        }
    }

    public void RestoreValues()
    {
        if (_state != EntityState.Added)
        {
            if (Entry.State == EntityState.Detached)
            {
                // Its key must be back before it is tracked.
                Entry.CurrentValues.SetValues(_current);
            }

            Entry.State = EntityState.Unchanged;
            Entry.CurrentValues.SetValues(_current);
            Entry.OriginalValues.SetValues(_original);
        }

        bool wasSaved = Entry.State is EntityState.Unchanged or EntityState.Modified;
        Entry.State = _state;

        // That state marks every property, and a save would then overwrite what others have written to the row.
        foreach (var property in _unmodified)
        {
            Entry.Property(property).IsModified = false;
        }

        if (wasSaved && _state == EntityState.Added)
        {
            ForgetGeneratedValues();
        }
    }

    public void RestoreLists()
    {
        foreach (var list in _lists)
        {
            list.Restore();
        }
    }

    public void RestoreLinks()
    {
        foreach (var (link, (targets, isLoaded)) in Entry.Navigations.Zip(_links))
        {
            object[] now = TargetsOf(link);
            if (!now.SequenceEqual(targets, ReferenceEqualityComparer.Instance))
            {
                if (link is ReferenceEntry)
                {
                    link.CurrentValue = targets.FirstOrDefault();
                }
                else if (link.Metadata.GetCollectionAccessor() is { } collection)
                {
                    foreach (var target in now)
                    {
                        collection.Remove(Entry.Entity, target);
                    }

                    foreach (var target in targets)
                    {
                        collection.Add(Entry.Entity, target, forMaterialization: false);
                    }
                }
            }

            if (link.IsLoaded && !isLoaded && (link is CollectionEntry || targets.Length == 0))
            {
                link.IsLoaded = false;
            }
        }
    }

    // The database has taken back the key that it gave, and the next insert must ask for a new one.
    private void ForgetGeneratedValues()
    {
        Entry.CurrentValues.SetValues(_current);
        foreach (var property in _temporary)
        {
            Entry.Property(property).IsTemporary = true;
        }
    }

    private static object[] TargetsOf(NavigationEntry link) => link.CurrentValue switch
    {
        null => [],
        IEnumerable items when link is CollectionEntry => [.. items.Cast<object>()],
        var target => [target],
    };
}
