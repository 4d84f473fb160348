namespace Springwood.Values;

/// <summary>Reads an exception, whose members are user code and may throw in turn.</summary>
internal static class ExceptionText
{
    public static string MessageOf(Exception exception)
    {
        try
        {
            return exception.Message;
        }
        catch (Exception second)
        {
            return $"[Message threw {second.GetType().Name}]";
        }
    }
}
