namespace Springwood.Cli.Logs;

/// <summary>How a search ends, as with grep.</summary>
internal static class ExitCodes
{
    public const int Found = 0;
    public const int NotFound = 1;
    public const int Trouble = 2;
}
