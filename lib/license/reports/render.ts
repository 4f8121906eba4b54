import { handlebars } from '../../system/handlebars';
import { readTemplate } from '../../system/starters';

/** Renders one of the Handlebars templates in `templates/`. */
export const render = (name: string, data: object, { noEscape = false } = {}): string =>
  handlebars().compile(readTemplate(name).toString(), { noEscape, preventIndent: true })(data);
