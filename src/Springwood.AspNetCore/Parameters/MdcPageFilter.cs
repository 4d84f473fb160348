using Microsoft.AspNetCore.Mvc.Filters;
using Microsoft.AspNetCore.Mvc.RazorPages;
using Microsoft.AspNetCore.Mvc.RazorPages.Infrastructure;

namespace Springwood.AspNetCore.Parameters;

/// <summary>
/// Enriches a request with the <c>[Mdc]</c> marks of one Razor Page: on its bound properties, and its handler's.
/// </summary>
internal sealed class MdcPageFilter(IServiceProvider services) : IPageFilter, IOrderedFilter
{
    private readonly MdcParameters _parameters = services.GetRequiredService<MdcParameters>();

    // With runtime compilation, a page's class is known only once it is asked for, and changes with each edit.
    private Tuple<CompiledPageActionDescriptor, MdcValue[]>? _properties;

    public int Order => int.MinValue;

    public void OnPageHandlerExecuting(PageHandlerExecutingContext context)
    {
        foreach (var value in PropertiesOf(context.ActionDescriptor))
        {
            value.Enrich(context.HandlerInstance);
        }

        if (context.HandlerMethod is { } handler)
        {
            _parameters.Enrich(handler.MethodInfo, [.. handler.Parameters.Select(parameter => ArgumentOf(parameter.Name))]);
        }

        object? ArgumentOf(string name) => context.HandlerArguments.TryGetValue(name, out object? value) ? value : null;
    }

    public void OnPageHandlerSelected(PageHandlerSelectedContext context)
    {
    }

    public void OnPageHandlerExecuted(PageHandlerExecutedContext context)
    {
    }

    private MdcValue[] PropertiesOf(CompiledPageActionDescriptor page)
    {
        if (_properties is { } known && known.Item1 == page)
        {
            return known.Item2;
        }

        var marks = new MdcMarks(services);
        MdcValue[] values =
            [.. page.BoundProperties.OfType<PageBoundPropertyDescriptor>().SelectMany(bound => marks.Of(bound.Property))];
        _properties = new(page, values);
        return values;
    }
}
