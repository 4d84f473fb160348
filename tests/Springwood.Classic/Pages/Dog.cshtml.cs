using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.RazorPages;

namespace Classic.Pages;

public sealed class DogModel(Keeper keeper) : PageModel
{
    [BindProperty(SupportsGet = true), Mdc]
    public string Breed { get; set; }

    public string Answer { get; private set; }

    public void OnGet(string what, [Mdc] int dogId) => Answer = keeper.Do(what);
}
