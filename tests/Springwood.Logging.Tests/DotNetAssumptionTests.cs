using System.Diagnostics;
using System.Reflection;
using System.Runtime.ExceptionServices;

namespace Springwood.Logging.Tests;

/// <summary>What the engine relies on, though .NET does not promise it.</summary>
public sealed class DotNetAssumptionTests
{
    private const BindingFlags Private = BindingFlags.Instance | BindingFlags.NonPublic;

    [Theory]
    [InlineData("_stackTraceString")]
    [InlineData("_remoteStackTraceString")]
    public void A_trace_that_is_not_an_exceptions_own_is_in_the_fields_that_we_read(string name)
    {
        var field = typeof(Exception).GetField(name, Private);
        var exception = Record.Exception(Fail);
        Assert.NotNull(field);
        Assert.Null(field.GetValue(exception));

        field.SetValue(exception, "elsewhere");

        Assert.StartsWith("elsewhere", exception.StackTrace);
    }

    [Fact]
    public void The_last_frame_before_a_rethrow_is_marked_in_the_field_that_we_read()
    {
        var field = typeof(StackFrame).GetField("_isLastFrameFromForeignExceptionStackTrace", Private);
        var exception = Record.Exception(() => ExceptionDispatchInfo.Throw(Record.Exception(Fail)));

        Assert.Single(new StackTrace(exception).GetFrames(), frame => field?.GetValue(frame) is true);
    }

    private static void Fail() => throw new IOException();
}
