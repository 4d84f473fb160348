namespace Springwood.AspNetCore.Connections;

/// <summary>
/// The unit of work of a hub connection or a circuit. Its calls come in any flow, which depends on the transport. Each is a unit
/// of its own inside this one, so what a call leaves running keeps the connection's context and user.
/// </summary>
internal sealed class ConnectionUnit : IDisposable
{
    private readonly MdcUnit _unit;
    private readonly Frame _frame;
    private readonly IFailureReview _review;

    /// <summary>Begins in the current flow, with its context. <paramref name="enrich"/> adds to that.</summary>
    public ConnectionUnit(LogDestination host, UnitServices services, IFailureReview review, Action enrich)
    {
        _review = review;
        _unit = Mdc.BeginRoot(host);
        Equip(_unit, services);
        enrich();
        _frame = Flow.Top!;
    }

    /// <summary>Call it from an asynchronous method, whose end puts its caller's flow back.</summary>
    public MdcUnit BeginCall(UnitServices services)
    {
        Flow.Enter(_frame);
        var call = MdcUnit.BeginOwnWithin();
        Equip(call, services);
        Mdc.Enrich(WebKeys.RunId, ErrorIds.Create());
        return call;
    }

    public void Dispose() => _unit.Dispose();

    private void Equip(MdcUnit unit, UnitServices services)
    {
        unit.Features.Set(services);
        unit.Features.Set(_review);
    }
}
