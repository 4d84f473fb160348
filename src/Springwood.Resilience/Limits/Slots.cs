namespace Springwood.Resilience;

/// <summary>A semaphore that serves in order of arrival, and whose limit may change while it is in use.</summary>
internal sealed class Slots
{
    private readonly LinkedList<TaskCompletionSource> _waiting = [];
    private int _limit = 1;
    private int _taken;

    public bool TryTake(int limit)
    {
        lock (_waiting)
        {
            _limit = limit;
            Admit();
            if (_taken >= _limit)
            {
                return false;
            }

            _taken++;
            return true;
        }
    }

    /// <summary>Joins the queue. The place's task ends when it has a slot.</summary>
    public LinkedListNode<TaskCompletionSource> Enqueue()
    {
        lock (_waiting)
        {
            var place = _waiting.AddLast(new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously));
            Admit();
            return place;
        }
    }

    /// <summary>Leaves the queue, or gives back the slot that the place has got meanwhile.</summary>
    public void Abandon(LinkedListNode<TaskCompletionSource> place)
    {
        lock (_waiting)
        {
            if (place.List is null)
            {
                Release();
            }
            else
            {
                _waiting.Remove(place);
            }
        }
    }

    public void Release()
    {
        lock (_waiting)
        {
            _taken--;
            Admit();
        }
    }

    private void Admit()
    {
        while (_taken < _limit && _waiting.First is { } next)
        {
            _waiting.RemoveFirst();
            _taken++;
            next.Value.SetResult();
        }
    }
}
