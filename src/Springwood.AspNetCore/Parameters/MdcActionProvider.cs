using Microsoft.AspNetCore.Mvc.Abstractions;
using Microsoft.AspNetCore.Mvc.Controllers;
using Microsoft.AspNetCore.Mvc.Filters;
using Microsoft.AspNetCore.Mvc.RazorPages;

namespace Springwood.AspNetCore.Parameters;

/// <summary>Gives pages, and actions with <c>[Mdc]</c> marks, a filter that enriches the request before other filters.</summary>
internal sealed class MdcActionProvider(IServiceProvider services, IOptions<SpringwoodWebOptions> options)
    : IActionDescriptorProvider
{
    public int Order => 0;

    public void OnProvidersExecuting(ActionDescriptorProviderContext context)
    {
    }

    public void OnProvidersExecuted(ActionDescriptorProviderContext context)
    {
        if (options.Value is not { Enabled: true, MdcParameters: true })
        {
            return;
        }

        foreach (var page in context.Results.OfType<PageActionDescriptor>())
        {
            page.FilterDescriptors = [.. page.FilterDescriptors, new(new MdcPageFilter(services), FilterScope.First)];
        }

        var marks = new MdcMarks(services);
        foreach (var action in context.Results.OfType<ControllerActionDescriptor>())
        {
            var arguments = action.Parameters.OfType<ControllerParameterDescriptor>()
                .SelectMany(parameter => marks.Of(parameter.ParameterInfo).Select(value => (parameter.Name, value)))
                .ToArray();
            var properties = action.BoundProperties.OfType<ControllerBoundPropertyDescriptor>()
                .SelectMany(property => marks.Of(property.PropertyInfo))
                .ToArray();
            if (arguments.Length + properties.Length > 0)
            {
                action.FilterDescriptors.Add(new(new Filter(arguments, properties), FilterScope.First));
            }
        }
    }

    private sealed class Filter((string Name, MdcValue Value)[] arguments, MdcValue[] properties) : IActionFilter, IOrderedFilter
    {
        public int Order => int.MinValue;

        public void OnActionExecuting(ActionExecutingContext context)
        {
            foreach (var value in properties)
            {
                value.Enrich(context.Controller);
            }

            foreach (var (name, value) in arguments)
            {
                if (context.ActionArguments.TryGetValue(name, out var argument))
                {
                    value.Enrich(argument);
                }
            }
        }

        public void OnActionExecuted(ActionExecutedContext context)
        {
        }
    }
}
