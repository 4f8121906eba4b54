/** A Handlebars of its own, whose helpers nothing else sees. The package's main entry would hook into `require`. */
export function handlebars(): typeof Handlebars {
  return (require('handlebars/dist/cjs/handlebars') as typeof import('handlebars')).create();
}
