using System.Diagnostics.CodeAnalysis;

namespace Springwood.OpenTelemetry;

/// <summary>
/// Sends a batch through the official exporter, and reads the server's answer, which the exporter keeps to itself.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "Disconnect disposes them.")]
internal sealed class OtlpTransport(OtlpSettings settings) : LogTransport
{
    private AnswerWatcher? _watcher;
    private ExporterPipeline? _pipeline;

    public override SendResult Send(RecordBatch batch, CancellationToken cancellation)
    {
        var watcher = _watcher ??= new AnswerWatcher(settings);
        _pipeline ??= new ExporterPipeline(settings, watcher);
        watcher.Begin(cancellation);
        bool isExported = _pipeline.Export(StoredEvent.ReadAll(batch), cancellation);
        var answers = watcher.End();
        if (watcher.Failure is { } exception)
        {
            throw exception;
        }

        if (answers.Find(answer => answer.Failure is not null)?.Failure is { } failure)
        {
            return failure;
        }

        if (answers.Count == 0)
        {
            return isExported
                ? SendResult.TryLater("The exporter has sent nothing")
                : SendResult.Rejected("The exporter cannot make a request of them");
        }

        // The protocol forbids sending a partly taken request again.
        return answers.FindLast(answer => answer.Remark is not null)?.Remark is { } remark
            ? SendResult.AcceptedExcept(answers.Sum(answer => answer.Rejected), remark)
            : SendResult.Accepted;
    }

    public override void Disconnect()
    {
        using var watcher = _watcher;
        using var pipeline = _pipeline;
        _watcher = null;
        _pipeline = null;
    }
}
