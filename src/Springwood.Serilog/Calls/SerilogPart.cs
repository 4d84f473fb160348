using System.ComponentModel;
using Microsoft.Extensions.Hosting;
using Springwood.CompilerServices;
using Springwood.Hosting;
using Springwood.SerilogBridge;

[assembly: SpringwoodPart(typeof(SerilogPart))]

namespace Springwood.SerilogBridge;

/// <summary>Registers the appender, and gives <c>Serilog.Log</c> to the engine unless the application has set it.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class SerilogPart : ILogPluginPart, IHostPart
{
    /// <inheritdoc/>
    public void Register() => LogPlugins.RegisterDefault(SerilogAppender.ClassName, NamedSink.Create);

    void IHostPart.Configure(IHostApplicationBuilder builder)
    {
        // With the engine off, Serilog may be the back end.
        bool isEngineOff = bool.TryParse(builder.Configuration["Springwood:Logging:Enabled"], out bool isOn) && !isOn;
        if (!isEngineOff && Serilog.Log.Logger == Serilog.Core.Logger.None)
        {
            Serilog.Log.Logger = StaticLog.Create();
        }
    }
}
