using Microsoft.AspNetCore.SignalR;

namespace Springwood.AspNetCore.Connections;

/// <summary>A hub call whose stream is being read, with its place in the flow and the way to end its unit.</summary>
internal sealed record StreamCall(HubInvocationContext Call, HubFailures Failures, Frame Frame, Action End);
