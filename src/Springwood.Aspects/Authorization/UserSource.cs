using System.Security.Claims;

namespace Springwood.Aspects;

/// <summary>Asks the application's own service for the user of an advised call.</summary>
/// <param name="service">The service's type.</param>
/// <param name="ask">Finds the service for an advised object, and asks it.</param>
internal sealed class UserSource(Type service, Func<object?, Task<ClaimsPrincipal?>> ask)
{
    private static readonly AsyncLocal<Question?> Asking = new();

    /// <summary>Until a container has one, a call need not open its request's scope to look.</summary>
    public static bool IsInUse { get; set; }

    public async Task<ClaimsPrincipal?> GetAsync(AdvisedMethod method, object? instance)
    {
        if (Asking.Value is { IsOpen: true })
        {
            throw new InvalidOperationException(
                $"{method} is [Authorized], and is called while {service} is being asked for the user. Take [Authorized] off "
                + "it, or mark it [NoAdvice].");
        }

        var question = Asking.Value = new Question();
        try
        {
            using var page = DispatcherUsers.OtherThanUnits is { } owner ? Advice.Use(owner.Provider) : null;
            return await ask(instance).ConfigureAwait(false);
        }
        finally
        {
            question.IsOpen = false;
        }
    }

    // Work that the service has started may outlast the question.
    private sealed class Question
    {
        public bool IsOpen { get; set; } = true;
    }
}
