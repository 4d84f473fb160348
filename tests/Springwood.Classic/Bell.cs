namespace Classic;

/// <summary>Tells every open page, in the flow of whoever rings it.</summary>
[Component]
public sealed class Bell
{
    public event EventHandler? Rung;

    public void Ring() => Rung?.Invoke(this, EventArgs.Empty);
}
