using Springwood.Context;

namespace Springwood.Routing;

/// <summary>A class of exception that an application has declared, and the HTTP status that each instance stands for.</summary>
internal sealed record ExpectedException(Type Type, Func<Exception, int> StatusOf);

/// <summary>Tells the exceptions that are the caller's fault from the service's own failures.</summary>
internal static class ExpectedExceptions
{
    private const int FirstServerError = 500;

    /// <summary>Whether the current request answers it below 500, or the current host has declared it so.</summary>
    public static bool Include(Exception exception)
    {
        try
        {
            return (StatusInUnit(exception) ?? StatusInHost(exception)) < FirstServerError;
        }
        catch (Exception failure)
        {
            StatusChannel.Process.ReportFault($"The status of a {exception.GetType()} could not be found.", failure);
            return false;
        }
    }

    private static int? StatusInUnit(Exception exception) =>
        Flow.Top?.Unit?.Live?.Root.Features.Get<IFailureReview>()?.StatusOf(exception);

    private static int? StatusInHost(Exception exception)
    {
        var declared = Destinations.HostOfFlow?.Expected ?? [];
        for (var type = exception.GetType(); type is not null; type = type.BaseType)
        {
            if (Array.FindLast(declared, each => each.Type == type) is { } nearest)
            {
                return nearest.StatusOf(exception);
            }
        }

        return null;
    }
}
